"""XLSX and XLS workbooks, read by calamine, and the packages that XLSX and ODS come in."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any
from xml.parsers.expat import ExpatError

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.tables import opendocument
from ils.tables.grid import LARGEST_UNPACKED, MEGABYTE, Cell, Line, number_as_text, require_within_limits
from ils.tables.xlsx_formats import padded_cells

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, EOFError, KeyError, ValueError, RuntimeError, OSError)
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,9})(\d{1,12})"[^>]*(?<!/)>')


def is_workbook(start: bytes) -> bool:
    return start.startswith((_ZIP, _COMPOUND_FILE))


def sheets(content: bytes) -> list[Iterator[Line]]:
    from python_calamine import CalamineError

    try:
        return [iter(sheet) for sheet in _sheets(content)]
    except (CalamineError, *_DAMAGE):
        raise Invalid(_("This is not a spreadsheet, or it is damaged or locked with a password.")) from None


def _sheets(content: bytes) -> list[list[Line]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    padding: dict[str, dict[tuple[int, int], int]] = {}
    if content.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            if sum(member.file_size for member in package.infolist()) > LARGEST_UNPACKED:
                raise Invalid(_("The file unpacks to more than {size} MB.", size=LARGEST_UNPACKED // MEGABYTE))
            if "content.xml" in package.namelist():
                with package.open("content.xml") as stream:
                    return opendocument.sheets(stream)
            _require_modest_sheets(package)
            padding = padded_cells(package)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    grids = ((book.get_sheet_by_name(name).to_python(skip_empty_area=False), padding.get(name, {})) for name in names)
    return [
        [
            Line(row + 1, [_cell(value, digits.get((row, column), 0)) for column, value in enumerate(values)])
            for row, values in enumerate(grid)
        ]
        for grid, digits in grids
    ]


def _require_modest_sheets(package: zipfile.ZipFile) -> None:
    """Calamine sets aside memory for every cell up to the farthest, and trusts no stated size. Nor is one trusted here:
    a member that unpacks beyond its stated size fails its checksum."""
    for member in package.infolist():
        with package.open(member) as stream:
            content = stream.read(member.file_size + 1)
        rows = columns = 0
        for cell in _FILLED_CELL.finditer(content if b"sheetData" in content else b""):
            rows, columns = max(rows, int(cell[2])), max(columns, 26 ** (len(cell[1]) - 1) * (cell[1][0] - 64))
        require_within_limits(rows, columns)


def _cell(value: Any, digits: int) -> Cell:
    match value:
        case datetime():
            return value.date()
        case date() | str():
            return value
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return number_as_text(value).zfill(digits)
    return str(value)
