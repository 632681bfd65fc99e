"""The columns that a reader of a table wants, and finding them in a file's header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ils.core.folding import fold
from ils.tables.grid import Cell

_REMARK = re.compile(r"[(\[].*[)\]][^\w)\]]*+\Z")
_SMALL_WORDS = {"de", "d", "du", "des", "di", "del", "della", "dell", "of", "the", "la", "le", "l", "s"}


class Holds(Enum):
    TEXT = auto()
    """One line."""
    LINES = auto()
    CODE = auto()
    """A barcode or number, of which no digit may be lost."""
    DAY = auto()
    PAST_DAY = auto()
    """Such as a birth date, whose year of two digits is never in the future."""


@dataclass(frozen=True, eq=False)
class Column:
    """`headers` are what a file may call it besides `name`, the best first. Case, accents, punctuation, spaces,
    small words such as “de” and a remark in brackets make no difference."""

    name: str
    headers: Sequence[str] = ()
    holds: Holds = Holds.TEXT
    required: bool = False
    """Whether the file must have the column. What an empty cell means is for the caller to say."""


def _key(header: str) -> str:
    words = fold(header[:200].replace("°", "o ").replace("#", " no ")).split()
    return "".join(word for word in words if word not in _SMALL_WORDS) or "".join(words)


class Header:
    def __init__(self, columns: Sequence[Column]) -> None:
        self._known: dict[str, tuple[int, Column]] = {}
        for column in columns:
            for rank, header in enumerate((column.name, *column.headers)):
                self._known.setdefault(_key(header), (rank, column))

    def places(self, cells: Sequence[Cell]) -> dict[Column, int]:
        """Where each column is, if this line is the header. Of two that fit one column, the better named has it."""
        found = []
        for place, cell in enumerate(map(str, cells[:1000])):
            for loose, text in enumerate((cell, _REMARK.sub("", cell[:200]))):
                if text and (known := self._known.get(_key(text))):
                    found.append(((loose, known[0], place), known[1]))
                    break
        return {column: rank[-1] for rank, column in sorted(found, key=lambda each: each[0], reverse=True)}
