"""Asking for an SQL report's parameters, and showing its rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial

from textual.app import ComposeResult
from textual.containers import Container, VerticalScroll

from ils.core.arguments import Parameter
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import CalendarDay, Text
from ils.reports.sql.running import SqlResult, is_a_day
from ils.reports.sql.saved import export_sql_report
from ils.tables.writing import Value
from screens.shapes.base import AnyShape, Shape
from screens.shapes.exporting import export_through
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.columns import GAP, NARROWEST_STRETCH, Column
from screens.widgets.facts import Facts
from screens.widgets.rows import MARGIN, Rows
from screens.widgets.text import Words, joined, text, worded

Row = Sequence[Value]
_LONGEST_SHOWN = 2000


class _ValuesForm(Form[SqlResult]):
    def __init__(
        self,
        run: Callable[..., SqlResult],
        names: Sequence[str],
        last: Mapping[str, object],
        given: Mapping[str, object],
    ) -> None:
        self._names, self._source = names, given
        asks = [Ask(f":{name}", name.replace("_", " ").capitalize()) for name in names]
        values = {f":{name}": value for name, value in last.items()}
        super().__init__(_("Run the report"), run, asks, values=values, action=N_("Run"))

    def parameters(self) -> Mapping[str, Parameter]:
        kinds = {f":{name}": CalendarDay() if is_a_day(name) else Text() for name in self._names}
        return {name: Parameter(name, kind, None, nullable=True) for name, kind in kinds.items()}

    async def submit(self, arguments: dict[str, object]) -> SqlResult:
        return await super().submit({**self._source, "values": arguments})


async def run_with_values(
    screen: AnyShape, run: Callable[..., SqlResult], names: Sequence[str], last: dict[str, object], **given: object
) -> SqlResult | None:
    """`last` holds the values that are offered, and then those that were given."""
    if not names:
        return await screen.perform(run, **given)
    if result := await screen.ask(form := _ValuesForm(run, names, last, given)):
        last |= {name.removeprefix(":"): value for name, value in form.submitted.items()}
    return result


def _shown(value: Value) -> str:
    return worded(Decimal(str(value)) if isinstance(value, float) else value)[:_LONGEST_SHOWN]


def _cell(place: int, row: Row) -> str:
    return _shown(row[place])


def _columns(result: SqlResult) -> Iterator[tuple[Column, int]]:
    """Each with the width that it would like. Those that find no room are left to the detail."""
    needed = -GAP
    for place, name in enumerate(result.columns):
        values = [row[place] for row in result.rows if row[place] is not None]
        right = all(isinstance(value, int | float | Decimal) for value in values)
        wanted = max(text(_shown(value)).cell_length for value in [name, *values])
        stretch = int(not right and wanted > NARROWEST_STRETCH)
        needed += GAP + (NARROWEST_STRETCH if stretch else wanted)
        yield Column(name, partial(_cell, place), stretch, right, needed if place else 0), wanted


class SqlRows(Shape[None]):
    HELP = N_(
        "The rows of the report. If its columns are too many or too wide, the current row is also shown in full. "
        "Once a report is saved, x exports all its rows."
    )
    AUTO_FOCUS = "Rows"

    def __init__(
        self, heading: str, result: SqlResult, values: Mapping[str, object], report: int | None = None
    ) -> None:
        super().__init__(heading)
        self._result, self._values, self._report = result, values, report
        columns, widths = zip(*_columns(result), strict=True)
        self._wanted = sum(widths) + GAP * len(widths) + MARGIN
        self._list: Rows[Row] = Rows(columns, empty=_("The report found no row."))
        self._detail = Facts()

    def body(self) -> ComposeResult:
        count = len(self._result.rows)
        rows = (
            _("The first {count} rows", count=count)
            if self._result.more
            else ngettext("{count} row", "{count} rows", count)
        )
        given = (f"{name} = {value}" for name, value in self._values.items() if value)
        yield Words(joined(rows, *given), classes="caption")
        with Container(classes="split"):
            yield self._list
            if self._wanted > self.app.size.width and count:
                yield VerticalScroll(self._detail, classes="detail")

    def on_mount(self) -> None:
        self._list.show(self._result.rows)

    def on_rows_moved(self) -> None:
        self._detail.show(zip(self._result.columns, map(_shown, self._list.current or ()), strict=False))

    @property
    def subject(self) -> int | None:
        return self._report

    @verb("x", N_("Export"), export_sql_report)
    async def export(self, report: int) -> None:
        await export_through(self, export_sql_report, {"report": report, "values": self._values})
