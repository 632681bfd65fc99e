"""CSV and its cousins."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.tables.grid import MOST_ROWS, Cell, Line, require_within_limits

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'\A"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FORMULA_FOR_TEXT = re.compile(r'="([^"]*)"')
_GUARDED = re.compile(r"'(?=[-=+@]|\d+\Z)")
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|.+")
_PADDING = re.compile(r'(?<!\0)\0++(?=[,;\t|"\r\n])')  # as exports of fixed width leave it
_END = "\0"


def readings(text: str) -> list[Iterator[Line]]:
    """The file split in each way that may be meant; its header shows which is."""
    text = text.rstrip("\x1a\0")
    # A sheet that was formatted to its last row is saved with all those rows.
    if last_break := _LINE.match(text, len(text.rstrip(f"{SEPARATORS} \r\n"))):
        text = text[: last_break.end()]
    if _END in text and _END not in text[: text.find("\n")]:
        text = _PADDING.sub("", text, MOST_ROWS)
    if _END in text:
        message = _("Line {line} holds a zero byte, so this is not text. Save the table as CSV, XLSX, XLS or ODS.")
        raise Invalid(message.format(line=text.count("\n", 0, text.index(_END)) + 1))
    require_within_limits(cells=max(map(text.count, SEPARATORS)))
    if declared := _DECLARATION.match(text):
        return [_lines(text[declared.end() :], declared[1])]
    start = text[:20_000]
    return [_lines(text, separator) for separator in sorted(SEPARATORS, key=start.count, reverse=True)]


def _rows(text: str, separator: str) -> "Reader":
    # A last line that no file has shows whether a quotation mark was left open.
    lines = chain((line[0] for line in _LINE.finditer(text)), [_END])
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _lines(text: str, separator: str) -> Iterator[Line]:
    if max(text.count("\n"), text.count("\r")) >= MOST_ROWS:  # Counted first, so that the refusal is quick.
        with suppress(csv.Error):
            require_within_limits(rows=sum(1 for _row in islice(_rows(text, separator), 1, MOST_ROWS + 2)))
    rows, number = _rows(text, separator), 1
    try:
        for row in rows:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            require_within_limits(columns=len(row))
            yield Line(number, [_as_meant(cell) for cell in row])
            number = rows.line_num + 1
    except csv.Error:
        pass
    raise Invalid(_("Line {line} opens a quotation mark that is not closed, or has far too long a cell.", line=number))


def _as_meant(cell: str) -> Cell:
    """Without the tricks that make a spreadsheet keep a cell as text."""
    if cell.startswith("=") and (formula := _FORMULA_FOR_TEXT.fullmatch(cell)):
        return formula[1]
    return cell[1:] if _GUARDED.match(cell) else cell
