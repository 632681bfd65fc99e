"""Whether two records that share a control number can be the same record, before and after a correction."""

from ils.core.folding import fold
from ils.marc.summary import Summary

_ALIKE = 80


def _likeness(first: str, second: str) -> float:
    from rapidfuzz.fuzz import ratio

    first, second = sorted((fold(first), fold(second)), key=len)
    # A brief record often has just the beginning of the title.
    return 90.0 if first and f"{second} ".startswith(f"{first} ") else ratio(first, second)


def titles_agree(first: str, second: str) -> bool:
    return _likeness(first, second) >= _ALIKE or f" {fold(first)} " in f" {fold(second)} "


def likeness(held: Summary, incoming: Summary) -> float:
    """0 for plainly different records; otherwise higher for the more alike."""
    title = max(_likeness(held.title.text, incoming.title.text), _likeness(held.full_title, incoming.full_title))
    same_number = not {n.number for n in held.numbers}.isdisjoint(n.number for n in incoming.numbers)
    same_year = held.year is not None and held.year == incoming.year
    both_named = bool(held.names and incoming.names)
    same_author = both_named and any(
        _likeness(ours.text.partition(",")[0], theirs.text.partition(",")[0]) >= _ALIKE
        for ours in held.names[:5]
        for theirs in incoming.names[:5]
    )
    if title >= _ALIKE:
        same = same_number or same_author or same_year or not both_named
    else:
        same = same_number or (same_author and same_year and title >= _ALIKE / 2) or not held.title.text
    return title + 10 * (same_number + same_author + same_year) + 1 if same else 0.0
