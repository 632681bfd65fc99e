"""The choice of a report."""

from textual.app import ComposeResult

from ils.core.i18n import N_
from ils.reports.showing import ReportLine, list_reports
from ils.reports.sql.saved import list_sql_reports
from screens.reports.report import ReadyReport
from screens.reports.sql_reports import SqlReports
from screens.shapes.base import Shape
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.rows import Rows
from screens.widgets.text import QUIET, STRONG, text


class Statistics(Shape[None]):
    HEADING = N_("Statistics")
    HELP = N_(
        "Enter opens a report for the last twelve months and the libraries that you act for. There you can change "
        "the period, the library, the section and the grouping, print it and export it; F1 there says what is counted."
    )

    def __init__(self) -> None:
        super().__init__()
        self._scope: dict[str, object] = {}
        self._list: Rows[ReportLine] = Rows(
            (
                Column(N_("Report"), lambda report: text(report.title, STRONG)),
                Column(N_("Shows"), lambda report: text(report.about, QUIET), stretch=1),
            )
        )

    def body(self) -> ComposeResult:
        yield self._list

    def on_mount(self) -> None:
        async def read() -> None:
            self._list.show((await self.perform(list_reports)).reports)
            self.refresh_bindings()

        self.start(read)

    @property
    def subject(self) -> ReportLine | None:
        return self._list.current

    @verb("enter", N_("Open"))
    async def open_current(self, report: ReportLine) -> None:
        await self.ask(ReadyReport(report, self._scope))

    def on_rows_chosen(self) -> None:
        self.act(self.verbs[0])

    @verb("s", N_("SQL reports"), list_sql_reports)
    async def open_sql_reports(self) -> None:
        await self.ask(SqlReports())
