"""Reading a table from a CSV, TSV, XLSX, XLS or ODS file, however an office saved it."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from pathlib import Path

from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.text import one_line
from ils.tables import delimited, workbooks
from ils.tables.days import DateOrder, Readings, evident_order, readings
from ils.tables.encodings import decode
from ils.tables.grid import Cell, Line, content_of
from ils.tables.header import Column, Header, Holds

__all__ = ["Column", "DateOrder", "Holds", "NoHeader", "Row", "Table", "read_table"]

LINES_ABOVE_HEADER = 30
_YEARS_AHEAD = 50
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\xad]")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d?", re.IGNORECASE)
_RULED = re.compile(r"[-=_`~+| ]{3,}")
_WHOLE_AS_FLOAT = re.compile(r"[1-9]\d*[.,]0{1,2}", re.ASCII)
_TOTALS = {"total", "totals", "totaux", "totale", "grand total", "total general", "totale complessivo"}
_NO_DAY = {"", "-", "–", "—", "n/a", "na", "null", "none", "0000-00-00"}


class NoHeader(Invalid):
    """No line near the top names the columns that are needed."""


@dataclass(frozen=True)
class Row:
    """`row["name"]` is a cell's text, empty if the file has no such column. A day's text is ISO 8601."""

    line: int
    cells: dict[str, str]
    problems: list[str] = field(default_factory=list)
    """What could not be read in it. The messages do not repeat the line's number."""
    unread: dict[str, str] = field(default_factory=dict)
    """The days that could not be read, as they were written."""

    def __getitem__(self, name: str) -> str:
        return self.cells.get(name, "")

    def day(self, name: str) -> date | None:
        return date.fromisoformat(self[name]) if self[name] else None


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]
    headers: Mapping[str, str]
    """The columns that the file has, by name, with what it calls them."""
    ignored: tuple[str, ...]
    """The headers that stand for no column."""
    encoding: str | None
    """None for a workbook."""


def read_table(
    path: Path,
    columns: Sequence[Column],
    *,
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    today: date | None = None,
) -> Table:
    """The rows under the header, without the empty ones. A fault of one row is among its `problems`.

    A fault of the whole file raises `Invalid`, for the argument `file`, `encoding` or `date_order`.
    """
    try:
        content = content_of(path)
        if workbooks.is_workbook(content):
            sheets, encoding = workbooks.sheets(content), None
        else:
            text, encoding = decode(content, encoding)
            sheets = delimited.readings(text)
        header, places, lines = _find_header(sheets, columns)
        rows = [
            _row(line, header, places) for line in _without_total(line for line in lines if _has_data(line, header))
        ]
        _mend_codes(rows, [column for column in places if column.holds is Holds.CODE])
        headers = {column.name: _tidy(header.cells[place]) for column, place in places.items()}
        _read_days(rows, [column for column in columns if column in places], headers, date_order, today or date.today())
    except Invalid as error:
        error.argument = error.argument or "file"
        raise
    others = (_tidy(cell) for place, cell in enumerate(header.cells) if place not in places.values())
    return Table(tuple(rows), headers, tuple(filter(None, others)), encoding)


def _find_header(
    sheets: list[Iterator[Line]], columns: Sequence[Column]
) -> tuple[Line, dict[Column, int], Iterator[Line]]:
    """The line, near the top of any sheet, that names the most columns; with the lines that follow it."""
    header, required = Header(columns), [column for column in columns if column.required]
    candidates = []
    faults = []
    for sheet in sheets:
        top: list[Line] = []
        try:
            for line in sheet:
                top += [line] if any(line.cells) else []
                if len(top) == LINES_ABOVE_HEADER:
                    break
        except Invalid as fault:
            faults.append(fault)
            sheet = _failing(fault)
        candidates += [(line, header.places(line.cells), chain(top[at + 1 :], sheet)) for at, line in enumerate(top)]
    if not candidates:
        raise faults[0] if faults else Invalid(_("The file is empty."))
    best = max(candidates, key=lambda each: (all(column in each[1] for column in required), len(each[1])))
    if missing := [
        column.name for column in required or columns if column not in best[1] and (required or not best[1])
    ]:
        message = _("The header lacks these columns: {missing}. Line {line} reads: {found}.")
        found = ", ".join(filter(None, map(_tidy, best[0].cells)))[:200]
        raise NoHeader(message.format(missing=", ".join(missing), line=best[0].number, found=found))
    return best


def _failing(fault: Invalid) -> Iterator[Line]:
    """A fault met while looking for the header counts only if this reading of the file is the right one."""
    yield from ()
    raise fault


def _tidy(cell: Cell, *, lines: bool = False) -> str:
    text = _COLOUR_CODE.sub("", str(cell))
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    parts = filter(None, map(one_line, text.splitlines()))
    return ("\n" if lines else " ").join(parts)


def _has_data(line: Line, header: Line) -> bool:
    """Files that were joined, or printed to a file, repeat their header."""
    return line.cells != header.cells and any(text and not _RULED.fullmatch(text) for text in map(_tidy, line.cells))


def _without_total(lines: Iterator[Line]) -> Iterator[Line]:
    """A last line of “Total” and sums, which fills fewer cells than the line before it."""
    before = last = None
    for line in lines:
        if last:
            yield last
        before, last = last, line
    if before and last:
        label, *sums = filter(None, map(_tidy, last.cells))
        is_shorter = len(sums) + 1 < sum(map(bool, before.cells))
        if is_shorter and fold(label) in _TOTALS and not any(map(str.isalpha, "".join(sums))):
            return
    if last:
        yield last


def _mend_codes(rows: list[Row], columns: list[Column]) -> None:
    """Some programs write a column of whole numbers as 142.0, 143.0."""
    for name in (column.name for column in columns):
        if all(_WHOLE_AS_FLOAT.fullmatch(row[name]) for row in rows if row[name]):
            for row in rows:
                row.cells[name] = row[name].rstrip("0")[:-1]


def _row(line: Line, header: Line, places: Mapping[Column, int]) -> Row:
    row = Row(line.number, {})
    if any(map(_tidy, line.cells[len(header.cells) :])):
        row.problems.append(_("It has more cells than the header. Put a text that holds the separator in quotes."))
    for column, place in sorted(places.items(), key=lambda each: each[1]):
        text = _tidy(line.cells[place], lines=column.holds is Holds.LINES) if place < len(line.cells) else ""
        row.cells[column.name] = text
        if column.holds is Holds.CODE and _ROUNDED.fullmatch(text):
            message = _("A spreadsheet has rounded a number to “{text}”. Format its column as text and type it again.")
            row.problems.append(message.format(text=text))
    return row


def _read_days(
    rows: list[Row], columns: list[Column], headers: Mapping[str, str], given: DateOrder | None, today: date
) -> None:
    """A column's own days settle their order, or else those of the other columns."""
    read: dict[str, dict[str, Readings]] = {}
    for column in columns:
        if column.holds in (Holds.DAY, Holds.PAST_DAY):
            latest = today.year + (_YEARS_AHEAD if column.holds is Holds.DAY else 0)
            read[column.name] = {text: readings(text, latest) for text in {row[column.name] for row in rows}}
    overall = evident_order([each for column in read.values() for each in column.values()])
    for name, meanings in read.items():
        order = given or evident_order([meanings[row[name]] for row in rows]) or overall
        for row in rows:
            text, row.cells[name] = row[name], ""
            if text.lower() not in _NO_DAY:
                _settle(row, name, headers[name], text, meanings[text], order)


def _settle(row: Row, name: str, header: str, text: str, meanings: Readings, order: DateOrder | None) -> None:
    if order is None and len(days := sorted(set(meanings.values()))) > 1:
        message = _("Line {line}: “{text}” could be {first} or {second}. Say whether the day or the month comes first.")
        raise Invalid(message.format(line=row.line, text=text, first=days[0], second=days[1]), argument="date_order")
    if day := meanings.get(order or DateOrder.DAY_FIRST):
        row.cells[name] = day.isoformat()
        return
    row.unread[name] = text
    if meanings:
        message = _("“{text}” under “{column}” has the day and the month in another order than the rest.")
        row.problems.append(message.format(text=text, column=header))
    else:
        row.problems.append(_("“{text}” under “{column}” is not a day.", text=text[:60], column=header))
