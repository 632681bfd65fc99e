"""CSV and its cousins."""

import csv
import io
import re
from collections.abc import Iterator

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.tables.grid import Cell, Line, require_within_limits

SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'\A"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FORMULA_FOR_TEXT = re.compile(r'="([^"]*)"')
_GUARDED = re.compile(r"'(?=[-=+@]|\d+\Z)")
_END = "\0"


def readings(text: str) -> list[Iterator[Line]]:
    """The file split in each way that may be meant; its header shows which is."""
    text = text.rstrip("\x1a\0")
    if _END in text:
        message = _("Line {line} holds a zero byte, so this is not text. Save the table as CSV, XLSX, XLS or ODS.")
        raise Invalid(message.format(line=text.count("\n", 0, text.index(_END)) + 1))
    if declared := _DECLARATION.match(text):
        return [_lines(text[declared.end() :], declared[1])]
    start = text[:20_000]
    return [_lines(text, separator) for separator in sorted(SEPARATORS, key=start.count, reverse=True)]


def _lines(text: str, separator: str) -> Iterator[Line]:
    # A last line that no file has shows whether a quotation mark was left open.
    rows = csv.reader(io.StringIO(f"{text}\n{_END}", newline=""), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for count, row in enumerate(rows):
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            require_within_limits(count, 1)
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
