"""The order of shelf marks and class numbers: Dewey, UDC, LC and running numbers alike."""

import re
from functools import lru_cache

from ils.core.folding import fold

_PARTS = re.compile(r"(\d+)((?:\.\d+)*)|([^\W\d_]+)(\d*)")
_SEGMENT_MARK = re.compile(r"(?<=^\d{3})['′/](?=\.\d)|(?<=\d)['′](?=\d)")
_UDC_PARTS = re.compile(r"""\d+|::|\(0|\(=|-0|\.0|[+/:=("'-]""")
# In the order in which they file. The plain number, with or without an author's mark, comes third.
_UDC_SIGNS = dict(
    zip(("+", "/", "", ":", "::", "=", "(0", "(", "(=", '"', "-0", "-", ".0", "'"), "!\"#$%&'()*+,-.", strict=True)
)
_VOLUME_WORDS = frozenset({"v", "vol", "t", "no", "n", "bd", "pt", "c", "cop"})


def _whole(digits: str) -> str:
    """Its length first, so that 9 comes before 10."""
    digits = digits.lstrip("0")[:40]
    return f"{len(digits):02}{digits}"


def _is_a_count(whole: str, fraction: str, *, after_letters: bool) -> bool:
    """Whether the points part running numbers, as in `1998.10` or `3.2.14`, and are not those of a class."""
    groups = fraction.split(".")[1:]
    return (len(whole) > 3 and not after_letters) or (len(groups) > 1 and len(whole) < 3)


@lru_cache(maxsize=4096)
def shelf_key(mark: str) -> str:
    """A text whose byte order is the order on the shelf.

    A number counts as a whole, except after a decimal point or as a Cutter (`.P98`), where it is a fraction.
    """
    parts: list[str] = []
    past_class = False
    position, mark = 0, _SEGMENT_MARK.sub("", mark)
    while match := _PARTS.search(mark, position):
        whole, fraction, letters, attached = match.groups()
        position = match.end()
        if whole and _is_a_count(whole, fraction, after_letters=bool(parts) and not past_class):
            parts += map(_whole, match[0].split("."))
            past_class = True
        elif whole:
            parts.append(_whole(whole) + fraction.replace(".", ""))
            past_class = True
        elif past_class and attached and not (letters.islower() and letters in _VOLUME_WORDS):
            parts.append(fold(letters) + attached)
        else:
            parts.append(fold(letters))
            position = match.end(3)
    return " ".join(parts)[:200]


def udc_key(mark: str) -> str:
    """The order of a section shelved by UDC, whose numbers are all fractions: 32, 321, 33.

    A mark alone does not tell it from a running number, so the caller must know.
    """
    number, _space, rest = mark.strip().partition(" ")
    if not number[:1].isdigit() and not number.startswith("("):
        return f"~{shelf_key(mark)}"
    # A point only eases reading, except the one that opens a special auxiliary where none would stand.
    number = re.sub(r"(?<=\d{3})\.(?!0)", "", number)
    name = re.sub(r"^[^A-Za-z]*", "", number)
    parts = _UDC_PARTS.findall(number.removesuffix(name))
    return "".join(_UDC_SIGNS.get(part, part) for part in parts) + _UDC_SIGNS[""] + shelf_key(f"{name} {rest}")


def place_key(mark: str, *, udc: bool) -> str:
    """What a copy files by in a library that shelves by UDC or does not. The two kinds of key never mix."""
    key = udc_key(mark) if udc else "~"
    return shelf_key(mark) if key.startswith("~") else f"!{key}"[:200]


def place_beginning(mark: str, *, udc: bool) -> str:
    """How the keys of all the marks that begin so begin."""
    return place_key(mark, udc=udc).removesuffix(_UDC_SIGNS[""])


def dewey_beginning(typed: str) -> str:
    """One or two figures are also the start of a Dewey number: 33 of 330 to 339. Empty for any other text."""
    figures = typed.strip()
    is_short = re.fullmatch("[1-9][0-9]?|0[1-9]", figures)
    return _whole(figures.ljust(3, "0"))[: len(figures) - 3] if is_short else ""
