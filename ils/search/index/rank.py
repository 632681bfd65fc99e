"""A record's standing among equally good matches, as one integer: shorter title, then later year, then id."""

from sqlalchemy import BigInteger, ColumnElement, literal_column

ID_MASK = 2**32 - 1
_YEAR_MASK = 2**12 - 1
_LONGEST = 24


def _age(year: int) -> int:
    return (_YEAR_MASK - min(max(year, 0), _YEAR_MASK)) << 32


def rank_key(title_length: int, year: int | None, record_id: int) -> int:
    return min(title_length or _LONGEST, _LONGEST) << 44 | _age(year or 0) | record_id


def record_of(key: ColumnElement[int]) -> ColumnElement[int]:
    return key.bitwise_and(literal_column(str(ID_MASK), BigInteger))


def age_of(key: ColumnElement[int]) -> ColumnElement[int]:
    """Rises as the year falls, and is greatest for a record without one."""
    return key.bitwise_and(literal_column(str(_YEAR_MASK << 32), BigInteger))


def dated_within(key: ColumnElement[int], first: int | None, last: int | None) -> ColumnElement[bool]:
    """The key has the year, so no record need be read for it."""
    return age_of(key).between(_age(last or _YEAR_MASK), _age(first or 1))
