"""The cells of a printed table, and how its columns share a width."""

from collections.abc import Sequence

from rich.cells import cell_len

from ils.printing.documents import Table

ROOM_TO_WRITE = 22


def full_row(table: Table, row: Sequence[str]) -> list[str]:
    """A cell for every column, the blank ones included."""
    cells = iter(row)
    return ["" if column.blank and len(row) < len(table.columns) else next(cells, "") for column in table.columns]


def share_width(table: Table, room: int) -> list[int]:
    """Widths in characters. Short columns stay whole, and the longest give way, first down to their longest word."""
    rows = [full_row(table, row) for row in (*table.rows, table.totals)]
    wanted, least = [], []
    for position, column in enumerate(table.columns):
        texts = {column.title, *(row[position] for row in rows)}
        longest = max(cell_len(line) for text in texts for line in text.split("\n"))
        wanted.append(max(longest, ROOM_TO_WRITE if column.blank else 1))
        least.append(min(max((cell_len(word) for text in texts for word in text.split()), default=1), 20))
    for floors in (least, [1] * len(least)):
        for cap in range(min(max(wanted, default=1), room), 0, -1):
            widths = [min(want, max(cap, floor)) for want, floor in zip(wanted, floors, strict=True)]
            if sum(widths) <= room:
                return widths
    return [1] * len(wanted)
