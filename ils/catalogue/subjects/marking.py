"""The stars in a caption: `Labour *unions`, `*Trade-union *law`."""

import re
from collections.abc import Collection

from ils.search.keys import heading_filing

# A word or a hyphenated group of them, with the marks that belong to its letters.
_GROUP = r"[^\W_][\w\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0dff]*"
_GROUP = rf"{_GROUP}(?:[-‐]{_GROUP})*"
_STARRED = re.compile(rf"(?<!\*)\*+({_GROUP})")


def descriptors_in(marked: str) -> list[str]:
    found: dict[str, str] = {}
    for word in _STARRED.findall(marked):
        found.setdefault(heading_filing(word), word)
    return [word for filing, word in found.items() if filing]


def without_stars(marked: str) -> str:
    return _STARRED.sub(r"\1", marked)


def with_stars(text: str, descriptors: Collection[str]) -> str:
    """A corrected caption keeps the stars of the words that it still has."""
    filings = {*map(heading_filing, descriptors)}
    return re.sub(_GROUP, lambda word: "*" * (heading_filing(word[0]) in filings) + word[0], text)
