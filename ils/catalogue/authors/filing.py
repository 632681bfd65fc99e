"""How a name's type governs its filing."""

from ils.search.keys import heading_filing, name_segments
from schema.terms.catalogue import AuthorType

_COMPOUND = (AuthorType.COMPOUND_FORENAME, AuthorType.COMPOUND_SURNAME)
_RANKS = {
    **dict.fromkeys((AuthorType.SIMPLE_FORENAME, AuthorType.COMPOUND_FORENAME), "\x01"),
    **dict.fromkeys((AuthorType.SIMPLE_SURNAME, AuthorType.COMPOUND_SURNAME), "\x02"),
}


def filing_segments(text: str, kind: AuthorType) -> list[str]:
    """A compound forename or surname makes one segment; other names have one for each word."""
    if kind not in _COMPOUND:
        return name_segments(heading_filing(text))
    entry, _comma, rest = text.partition(",")
    return name_segments(f"{heading_filing(entry).replace(' ', '')} {heading_filing(rest)}".strip())


def filing_order(text: str, kind: AuthorType) -> str:
    """Persons file by the element that they are entered under, forenames first; bodies word by word.

    So: James, Saint; James, Henry; James, William; James Library; James Smith, Anna.
    """
    entry, _comma, rest = text.partition(",")
    return f"{heading_filing(entry)}{_RANKS[kind]}{heading_filing(rest)}" if kind in _RANKS else heading_filing(text)
