"""ODS sheets. They are read here because only a cell's shown text has its leading zeros, and calamine drops it."""

import re
from datetime import date
from typing import IO

from ils.tables.grid import Cell, Line, number_as_text, require_modest_unpacked, require_within_limits
from ils.tables.markup import parse

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACING = {"text:s": " ", "text:tab": " ", "text:line-break": "\n", "text:p": "\n"}


def sheets(stream: IO[bytes]) -> list[list[Line]]:
    reader = _Reader()
    parse(stream, reader.start, reader.end, reader.characters)
    return reader.sheets


class _Reader:
    """Empty rows and cells are only counted: a sheet repeats them to its very edge."""

    def __init__(self) -> None:
        self.sheets: list[list[Line]] = [[]]
        self._rows = self._repeats = self._columns = self._widest = 0
        self._all_rows = self._all_cells = self._all_characters = 0
        self._cells: list[Cell] = []
        self._attributes: dict[str, str] = {}
        self._text: list[str] = []
        self._in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheets += [[]] if self.sheets[-1] else []
            self._rows = self._widest = 0
        elif tag == "table:table-row":
            self._cells, self._columns = [], 0
            self._repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
        elif tag in _CELLS:
            self._attributes, self._text = attributes, []
        elif tag == "office:annotation":
            self._in_comment = True
        elif tag in _SPACING:
            self.characters(_SPACING[tag])

    def characters(self, text: str) -> None:
        if not self._in_comment:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if tag == "office:annotation":
            self._in_comment = False
        elif tag in _CELLS:
            first = self._columns
            self._columns += max(int(self._attributes.get("table:number-columns-repeated", 1)), 1)
            if value := self._value():
                self._widest = max(self._widest, self._columns)
                self._all_cells += (self._columns - len(self._cells)) * self._repeats
                self._all_characters += len(str(value)) * (self._columns - first) * self._repeats
                require_within_limits(self._rows + self._repeats, self._widest, self._all_cells)
                require_modest_unpacked(self._all_characters)
                self._cells += [""] * (first - len(self._cells)) + [value] * (self._columns - first)
        elif tag == "table:table-row":
            if self._cells:
                self.sheets[-1] += [Line(self._rows + each + 1, self._cells) for each in range(self._repeats)]
                self._all_rows += self._repeats
                require_within_limits(rows=self._all_rows)
            self._rows += self._repeats

    def _value(self) -> Cell:
        shown = "".join(self._text).strip()
        if day := self._attributes.get("office:date-value"):
            return date.fromisoformat(day[:10])
        if answer := self._attributes.get("office:boolean-value"):
            return "yes" if answer == "true" else "no"
        number = self._attributes.get("office:value")
        return number_as_text(float(number)) if number and not re.fullmatch(r"0\d+", shown) else shown
