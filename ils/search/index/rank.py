"""A record's standing among equally good matches, as one integer: shorter title, then later year, then id."""

from sqlalchemy import BigInteger, ColumnElement, literal_column

ID_MASK = 2**32 - 1
_YEAR_MASK = 2**12 - 1
_LONGEST = 24


def rank_key(title_length: int, year: int | None, record_id: int) -> int:
    age = _YEAR_MASK - min(max(year or 0, 0), _YEAR_MASK)
    return min(title_length or _LONGEST, _LONGEST) << 44 | age << 32 | record_id


def record_of(key: ColumnElement[int]) -> ColumnElement[int]:
    return key.bitwise_and(literal_column(str(ID_MASK), BigInteger))


def age_of(key: ColumnElement[int]) -> ColumnElement[int]:
    """Rises as the year falls, and is greatest for a record without one."""
    return key.bitwise_and(literal_column(str(_YEAR_MASK << 32), BigInteger))
