"""A sheet before its header is understood, and the limits of what is read."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from ils.core.errors import Invalid
from ils.core.i18n import _

MEGABYTE = 2**20
LARGEST_FILE = 64 * MEGABYTE
LARGEST_UNPACKED = 256 * MEGABYTE
MOST_ROWS = 500_000
MOST_COLUMNS = 16_384
MOST_CELLS = 10_000_000

Cell = str | date


class Line(NamedTuple):
    number: int
    """As an editor or a spreadsheet numbers it."""
    cells: list[Cell]


def content_of(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise Invalid(_("{path} cannot be read: {cause}.", path=path, cause=error.strerror)) from error
    if len(content) > LARGEST_FILE:
        raise Invalid(_("The file is larger than {size} MB. Split it.", size=LARGEST_FILE // MEGABYTE))
    return content


def require_within_limits(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or max(rows * columns, cells) > MOST_CELLS:
        raise too_large()


def too_large() -> Invalid:
    message = _(
        "The table reaches beyond {rows} rows, {columns} columns or {cells} cells. Split it, or clear its stray cells."
    )
    return Invalid(message.format(rows=MOST_ROWS, columns=MOST_COLUMNS, cells=MOST_CELLS))


def require_modest_unpacked(size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise Invalid(_("The file unpacks to more than {size} MB.", size=LARGEST_UNPACKED // MEGABYTE))


def number_as_text(number: float) -> str:
    """As a spreadsheet shows it: 42, not 42.0, and without the noise of binary fractions."""
    return str(int(number)) if float(number).is_integer() else f"{number:.15g}"
