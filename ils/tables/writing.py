"""Writing a table as CSV or XLSX. Text stays text: it is never a formula, and keeps its leading zeros."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, BinaryIO

from ils.core.errors import Invalid
from ils.core.files import replacing
from ils.core.i18n import _
from ils.core.money import show_amount
from ils.core.text import printable, spreadsheet_cell

Value = str | int | float | Decimal | date | None
Rows = Iterable[Sequence[Value]]
_WIDEST_COLUMN = 60


def write_table(path: Path, headers: Sequence[str], rows: Rows) -> None:
    """In the format that the file's name ends with."""
    writer = {".csv": _write_csv, ".xlsx": _write_xlsx}.get(path.suffix.lower())
    if writer is None:
        raise Invalid(_("End the file's name with .xlsx or .csv."), argument="file")
    with replacing(path) as stream:
        writer(stream, headers, rows)


def _write_csv(stream: BinaryIO, headers: Sequence[str], rows: Rows) -> None:
    """As the locale's spreadsheets expect it: with semicolons where decimals take a comma, and a mark of UTF-8."""
    text = io.TextIOWrapper(stream, encoding="utf-8-sig", newline="")
    writer = csv.writer(text, delimiter=";" if "," in show_amount(Decimal("0.5")) else ",")
    writer.writerow(map(_csv_cell, headers))
    writer.writerows(map(_csv_cell, row) for row in rows)
    text.detach()


def _csv_cell(value: Value) -> str:
    match value:
        case None:
            return ""
        case datetime():
            return f"{value.astimezone():%Y-%m-%d %H:%M}"
        case date():
            return value.isoformat()
        case str():
            return spreadsheet_cell(printable(value))
    return show_amount(Decimal(str(value)), grouped=False)


def _write_xlsx(stream: BinaryIO, headers: Sequence[str], rows: Rows) -> None:
    from xlsxwriter import Workbook

    whole = io.BytesIO()
    with Workbook(whole, {"in_memory": True}) as book:
        sheet, styles = book.add_worksheet(), dict[str | int, Any]()
        widths = [len(header) + 2 for header in headers]
        for column, header in enumerate(headers):
            sheet.write_string(0, column, printable(header), book.add_format({"bold": True, "bottom": 1}))
        last = 0
        for last, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                if value is None or value == "":
                    continue
                cell, shape = _xlsx_cell(value)
                if shape not in styles:
                    styles[shape] = book.add_format({"num_format": shape})
                write = sheet.write_string if isinstance(cell, str) else sheet.write
                write(last, column, cell, styles[shape])
                widths[column] = max(widths[column], len(_csv_cell(value)))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, last, max(len(headers) - 1, 0))
    stream.write(whole.getvalue())


def _xlsx_cell(value: Value) -> tuple[object, str | int]:
    """The value and its number format. Formats 14 and 22 are a day and a moment in the spreadsheet's own locale."""
    match value:
        case date() if value.year < 1900:
            return value.isoformat(), "@"
        case datetime():
            return value.astimezone().replace(tzinfo=None), 22
        case date():
            return value, 14
        case Decimal():
            decimals = len(format(value, "f").partition(".")[2])
            return value, f"#,##0.{'0' * decimals}".rstrip(".")
        case str():
            return printable(value), "@"
    return value, "General"
