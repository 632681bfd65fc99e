"""A sheet before its header is understood, and the limits of what is read."""

from datetime import date
from typing import NamedTuple

from ils.core.errors import Invalid
from ils.core.i18n import _

MEGABYTE = 2**20
LARGEST_FILE = 64 * MEGABYTE
LARGEST_UNPACKED = 256 * MEGABYTE
MOST_ROWS = 500_000
MOST_CELLS = 10_000_000

Cell = str | date


class Line(NamedTuple):
    number: int
    """As an editor or a spreadsheet numbers it."""
    cells: list[Cell]


def require_within_limits(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        message = _("The table reaches beyond {rows} rows or {cells} cells. Split it, or clear its stray cells.")
        raise Invalid(message.format(rows=MOST_ROWS, cells=MOST_CELLS))


def number_as_text(number: float) -> str:
    """As a spreadsheet shows it: 42, not 42.0, and without the noise of binary fractions."""
    return str(int(number)) if float(number).is_integer() else f"{number:.15g}"
