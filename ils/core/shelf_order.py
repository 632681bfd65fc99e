"""The order of shelf marks and class numbers: Dewey, UDC, LC and running numbers alike."""

import re
from functools import lru_cache

from ils.core.folding import fold

_PARTS = re.compile(r"(\d+)((?:\.\d+)*)|([^\W\d_]+)(\d*)")
_VOLUME_WORDS = frozenset({"v", "vol", "t", "no", "n", "bd", "pt", "c", "cop"})


def _whole(digits: str) -> str:
    """Its length first, so that 9 comes before 10."""
    digits = digits.lstrip("0")[:40]
    return f"{len(digits):02}{digits}"


@lru_cache(maxsize=4096)
def shelf_key(mark: str) -> str:
    """A text whose byte order is the order on the shelf.

    A number counts as a whole, except after a decimal point or as a Cutter (`.P98`), where it is a fraction.
    """
    parts: list[str] = []
    past_class = False
    position = 0
    while match := _PARTS.search(mark, position):
        whole, fraction, letters, attached = match.groups()
        position = match.end()
        if whole:
            parts.append(_whole(whole) + fraction.replace(".", ""))
            past_class = True
        elif past_class and attached and not (letters.islower() and letters in _VOLUME_WORDS):
            parts.append(fold(letters) + attached)
        else:
            parts.append(fold(letters))
            position = match.end(3)
    return " ".join(parts)[:200]
