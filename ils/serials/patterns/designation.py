"""What is printed on an issue's cover: its numbers and its date."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple, Self

from ils.serials.patterns.pattern import COLUMNS, Pattern
from schema.terms.serials import Chronology

_NUMBERS = re.compile(r"\d{1,9}", re.ASCII)
_ROMAN = re.compile(r"M{0,3}(CM|CD|D?C{0,3})(XC|XL|L?X{0,3})(IX|IV|V?I{0,3})")
_ROMAN_DIGITS = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}

Place = tuple[int, ...]


def from_roman(text: str) -> int | None:
    if not text or not _ROMAN.fullmatch(text):
        return None
    values = [_ROMAN_DIGITS[letter] for letter in text]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))


class Span(NamedTuple):
    """One number, or the first and last of those that a combined issue carries."""

    first: int
    last: int

    @classmethod
    def read(cls, text: str) -> Self | None:
        """`4`, `4-5`, `4/5`, `207-8` or `XII`."""
        found = _NUMBERS.findall(text)
        if not found:
            roman = from_roman(text.strip().upper())
            return cls(roman, roman) if roman else None
        first, last = found[0], found[-1]
        in_full = int(first[: max(len(first) - len(last), 0)] + last)
        return cls(int(first), in_full if len(first) > 2 and in_full > int(first) else int(last))

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}/{self.last}"


@dataclass(frozen=True)
class Designation:
    numbers: tuple[Span, ...] = ()
    """One for each level of the pattern."""
    dated: date | None = None
    until: date | None = None
    """The last date that a combined issue covers."""

    @classmethod
    def of_columns(cls, texts: tuple[str, ...], dated: date | None, until: date | None) -> Self:
        return cls(tuple(filter(None, map(Span.read, texts))), dated, until)

    def in_columns(self, pattern: Pattern) -> dict[str, str]:
        return dict.fromkeys(COLUMNS, "") | dict(zip(pattern.columns, map(str, self.numbers), strict=False))

    @property
    def is_combined(self) -> bool:
        return self.until is not None or any(span.first != span.last for span in self.numbers[-1:])

    def with_last(self, first: int, last: int) -> Self:
        return replace(self, numbers=(*self.numbers[:-1], Span(first, last)))

    def places(self, pattern: Pattern) -> tuple[Place, Place]:
        """Where it starts and ends in the run: by its numbers, or by its date if it has none."""
        if self.numbers:
            return tuple(span.first for span in self.numbers), tuple(span.last for span in self.numbers)
        return _place_of(pattern, self.dated), _place_of(pattern, self.until or self.dated)

    def overlaps(self, other: "Designation", pattern: Pattern) -> bool:
        (first, last), (other_first, other_last) = self.places(pattern), other.places(pattern)
        return first <= other_last and other_first <= last


def _place_of(pattern: Pattern, day: date | None) -> Place:
    if day is None:
        return (9999,)
    if pattern.chronology is Chronology.SEASON:
        return day.year, pattern.month_of(pattern.season_of(day.month))
    if pattern.chronology is Chronology.YEAR and pattern.per_year <= 1:
        return (day.year,)
    if pattern.chronology is Chronology.MONTH and pattern.per_year <= 12:
        return day.year, day.month
    return day.year, day.month, day.day
