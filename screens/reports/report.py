"""One ready report, and the keys that change what it covers."""

from textual.app import ComposeResult

from ils.core.i18n import N_, NP_, _
from ils.reports.figures import Figures
from ils.reports.periods import Period
from ils.reports.showing import ReportLine, export_report, list_reports, print_report, show_report
from screens.reports.table import FigureTable
from screens.shapes.base import AnyShape, Shape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.exporting import export_through
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.text import Words, worded


class ReadyReport(Shape[None]):
    """`scope` is kept up to date, so that the next report can cover the same."""

    HELP = N_(
        "d changes the period, l the library and s the section; they stay so for the next report that you open. g "
        "chooses what the lines stand for. c hides the columns that are not charted, to give the bars room. p puts "
        "the report, with its chart, in the print queue."
    )
    AUTO_FOCUS = "Rows"

    def __init__(self, report: ReportLine, scope: dict[str, object], by: object = None) -> None:
        super().__init__(report.title)
        self._report, self._scope, self._by = report, scope, by
        self._figures: Figures | None = None
        self._caption = Words(classes="caption")
        self._table = FigureTable(_("Nothing was counted here. d chooses another period."))

    def body(self) -> ComposeResult:
        yield self._caption
        yield self._table

    def help(self) -> str:
        return f"{self._report.notes}\n\n{super().help()}"

    @property
    def subject(self) -> ReportLine:
        return self._report

    @property
    def _arguments(self) -> dict[str, object]:
        sectionless = {} if self._report.has_sections else {"section": None}
        return self._scope | sectionless | {"report": self._report.name, "by": self._by}

    def on_mount(self) -> None:
        self.start(self._count)

    async def _count(self, **changes: object) -> None:
        self._show(await self.perform(show_report, **self._arguments | changes))
        self._by = changes.pop("by", self._by)
        self._scope |= changes

    def _show(self, figures: Figures) -> None:
        self._figures = figures
        self._caption.show(figures.covers)
        self._table.show(figures)

    async def _narrow(self, heading: str, *asks: Ask, values: object, **changes: object) -> None:
        form = Form(heading, show_report, asks, given=self._arguments | changes, values=values, action=N_("Show"))
        if figures := await self.ask(form):
            self._scope |= changes | {ask.name: form.submitted[ask.name] for ask in asks}
            self._show(figures)

    @verb("d", N_("Period"))
    async def choose_period(self) -> None:
        options = [*(Option(period.value, worded(period)) for period in Period), Option("days", _("Between two days…"))]
        chosen = await self.ask(Chooser(_("Period"), options))
        if chosen == "days":
            await self._narrow(
                _("Period"), Ask("since", NP_("first day", "From")), Ask("until", N_("Until")), values=self._figures
            )
        elif chosen:
            await self._count(period=chosen, since=None, until=None)

    @verb("g", N_("Group by"), when=lambda report: len(report.groupings) > 1)
    async def choose_grouping(self) -> None:
        if by := await self.ask(Chooser(_("Group by"), [Option(by, worded(by)) for by in self._report.groupings])):
            await self._count(by=by)

    @verb("l", N_("Library"))
    async def choose_library(self) -> None:
        ask = Ask("library", N_("Library"), N_("Type a few letters. Left empty: all those that you act for."))
        await self._narrow(_("Library"), ask, values=self._scope, section=None)

    @verb("s", N_("Section"), when=lambda report: report.has_sections)
    async def choose_section(self) -> None:
        ask = Ask("section", N_("Section"), N_("Type a few letters. Left empty: every section."))
        await self._narrow(_("Section"), ask, values=self._scope)

    @verb("c", N_("Chart"))
    async def turn(self) -> None:
        self._table.turn()

    @verb("p", N_("Print"), print_report)
    async def print_out(self) -> None:
        await self.perform(print_report, **self._arguments)

    @verb("x", N_("Export"), export_report)
    async def export(self) -> None:
        await export_through(self, export_report, self._arguments)


async def open_report(screen: AnyShape, name: str, by: str | None = None) -> None:
    """For a screen whose work a report counts."""
    reports = {report.name: report for report in (await screen.perform(list_reports)).reports}
    await screen.ask(ReadyReport(reports[name], {}, by))
