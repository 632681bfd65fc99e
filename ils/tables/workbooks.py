"""XLSX and XLS workbooks, read by calamine, and the packages that XLSX and ODS come in."""

import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime
from typing import IO, Any
from xml.parsers.expat import ExpatError

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.tables import excel_process, opendocument
from ils.tables.grid import (
    MEGABYTE,
    MOST_CELLS,
    Cell,
    Line,
    number_as_text,
    require_modest_unpacked,
    require_within_limits,
    too_large,
)
from ils.tables.xlsx_formats import column_number, padded_cells

MOST_PARTS = 10_000
_ZIP, _ZIP_ENTRY, _COMPOUND_FILE = b"PK\x03\x04", b"PK\x01\x02", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # The others cannot be unpacked a little at a time.
_BAD_PACKAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)
_BAD_CONTENT = (ExpatError, LookupError, ValueError, OverflowError)
_FILLED_CELL = re.compile(
    rb'<(?:\w{1,40}:)?c\b(?>[^<>]{0,200}?\br="([A-Z]{1,9})(\d{1,12})")[^<>]{0,200}+(?<!/)>',
)


def is_workbook(start: bytes) -> bool:
    return start.startswith((_ZIP, _COMPOUND_FILE))


def sheets(content: bytes) -> list[Iterator[Line]]:
    padding: dict[str, dict[tuple[int, int], int]] = {}
    if content.startswith(_ZIP):
        if content.count(_ZIP_ENTRY) > MOST_PARTS:
            raise Invalid(_("The file packs more than {most} files, which no spreadsheet does.", most=MOST_PARTS))
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as package:
                if any(member.compress_type not in _PACKINGS for member in package.infolist()):
                    raise _damaged()
                require_modest_unpacked(sum(member.file_size for member in package.infolist()))
                if "content.xml" in package.namelist():
                    with package.open("content.xml") as stream:
                        return [iter(sheet) for sheet in opendocument.sheets(stream)]
                _require_modest_sheets(package)
                padding = padded_cells(package)
        except (*_BAD_PACKAGE, *_BAD_CONTENT):
            raise _damaged() from None
    return [_lines(grid, padding.get(name, {})) for name, grid in _grids(content).items()]


def _damaged() -> Invalid:
    return Invalid(_("This is not a spreadsheet, or it is damaged or locked with a password."))


def _grids(content: bytes) -> dict[str, list[list[Any]]]:
    command = [sys.executable, "-P", excel_process.__file__, str(MOST_CELLS)]
    # Short of memory, Rust can wait for ever on the backtrace that it was asked to print.
    surroundings = os.environ | {"RUST_BACKTRACE": "0"}
    done = subprocess.run(command, input=content, capture_output=True, check=False, env=surroundings)
    if done.returncode == excel_process.DAMAGED:
        raise _damaged()
    if done.returncode == excel_process.TOO_MANY_CELLS:
        raise too_large()
    if done.returncode:
        message = _("The workbook is damaged, or needs more than {size} MB of memory. Save it as CSV.")
        raise Invalid(message.format(size=excel_process.LARGEST_MEMORY // MEGABYTE))
    grids: dict[str, list[list[Any]]] = pickle.loads(done.stdout)
    require_within_limits(rows=max(map(len, grids.values()), default=0))
    return grids


def _lines(grid: list[list[Any]], digits: dict[tuple[int, int], int]) -> Iterator[Line]:
    for row, values in enumerate(grid):
        yield Line(row + 1, [_cell(value, digits.get((row, column), 0)) for column, value in enumerate(values)])


def _require_modest_sheets(package: zipfile.ZipFile) -> None:
    """Calamine sets aside memory for every cell up to the farthest, and trusts no stated size. Nor is one trusted here:
    a member that unpacks beyond its stated size fails its checksum."""
    for member in package.infolist():
        rows = columns = 0
        with package.open(member) as stream:
            for cells in _filled_cells(stream):
                widest = max((letters for letters, _row in cells), key=lambda letters: (len(letters), letters))
                rows = max(rows, *(int(row) for _letters, row in cells))
                columns = max(columns, column_number(widest.decode()))
                require_within_limits(rows, columns)


def _filled_cells(stream: IO[bytes]) -> Iterator[list[tuple[bytes, bytes]]]:
    """The letters and rows of a sheet's cells, some at a time."""
    tail, is_sheet = b"", False
    while chunk := stream.read(MEGABYTE):
        is_sheet = is_sheet or b"sheetData" in chunk
        if is_sheet and (cells := _FILLED_CELL.findall(tail + chunk)):
            yield cells
        tail = chunk[-500:]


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
