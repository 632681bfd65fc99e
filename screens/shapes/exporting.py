"""Saving a list on screen as a spreadsheet."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from textual.content import Content

from ils.core.days import parse_day, show_day
from ils.core.errors import Invalid
from ils.core.folding import words
from ils.core.i18n import N_, _, ngettext
from ils.core.money import parse_amount, show_amount
from ils.core.results import Page
from ils.printing.lists import ListSaved, export_list
from ils.tables.writing import Value
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.columns import Column
from screens.widgets.text import text

ROWS_AT_A_TIME = 2000
Read = Callable[[], Awaitable[Sequence[Any]]]


async def export_rows(screen: AnyShape, columns: Sequence[Column], read: Read) -> None:
    """Ask for a file, and write to it the rows that `read` then gives. For a verb that needs `export_list`."""
    _tell(screen, await screen.ask(_RowsExportForm(screen.heading, columns, read)))


async def export_through(screen: AnyShape, transaction: Callable[..., ListSaved], given: Mapping[str, object]) -> None:
    """The same, for a list that a transaction of its own writes."""
    _tell(screen, await screen.ask(_ExportForm(screen.heading, transaction, given)))


def _tell(screen: AnyShape, saved: ListSaved | None) -> None:
    if saved:
        screen.say(
            ngettext("{count} row written to {file}.", "{count} rows written to {file}.", saved.rows, file=saved.file)
        )


async def every_row(fetch: Callable[[int, int], Awaitable[Page[Any]]]) -> list[Any]:
    """All the pages of a list; `fetch` takes an offset and a limit."""
    rows: list[Any] = []
    while True:
        page = await fetch(len(rows), ROWS_AT_A_TIME)
        rows += page.rows
        if not page.rows or len(rows) >= page.total:
            return rows


def file_name(title: str, ending: str) -> str:
    return f"{'-'.join(words(title))[:60] or 'ils'}.{ending}"


class _ExportForm(Form[ListSaved]):
    def __init__(self, title: str, transaction: Callable[..., ListSaved], given: Mapping[str, object]) -> None:
        ask = Ask("file", N_("File"), N_("End the name with .xlsx or .csv."))
        values = {"file": file_name(title, "xlsx")}
        super().__init__(
            _("Export the whole list"), transaction, [ask], given=given, values=values, action=N_("Export")
        )


class _RowsExportForm(_ExportForm):
    def __init__(self, title: str, columns: Sequence[Column], read: Read) -> None:
        super().__init__(title, export_list, {})
        self._columns, self._read = columns, read

    async def submit(self, arguments: dict[str, object]) -> ListSaved:
        self.news.show(_("Reading the list…"))
        try:
            rows, columns = await self._read(), self._columns
        finally:
            self.news.show("")
        cells = await self.off_thread(lambda: [[_value(column, row) for column in columns] for row in rows])
        return await super().submit(arguments | {"table": [[_(column.label) for column in columns], *cells]})


def _value(column: Column, row: object) -> Value:
    """A day or an amount that a screen has put into words, to colour it, is given its type back."""
    value = column.of(row)
    if isinstance(value, int | float | Decimal | date) and not isinstance(value, bool):
        return value
    shown = text(value).plain
    with suppress(Invalid):
        if column.right and show_amount(amount := parse_amount(shown)) == shown:
            return amount
    with suppress(Invalid):
        if isinstance(value, Content) and show_day(day := parse_day(shown)) == shown:
            return day
    return shown
