"""Turnaround by library, and the list of reasons for refusal."""

from collections.abc import Mapping

from textual.app import ComposeResult

from ils.core.i18n import N_, NP_, _, ngettext
from ils.core.results import Page
from ils.interlibrary.reasons import Reason, list_reasons, set_reason
from ils.interlibrary.turnaround import Turnaround, TurnaroundLine, report_turnaround
from schema.terms.interlibrary import Side
from screens.shapes.fields import Ask
from screens.shapes.queue import Queue
from screens.shapes.register import Filling, Register
from screens.shapes.verbs import verb
from screens.widgets.chart import Bar, BarChart
from screens.widgets.columns import Column
from screens.widgets.text import STRONG, Words, joined

MOST_BARS = 6
_REASON = (
    Ask("text", N_("Reason"), required=True),
    Ask("not_held", N_("Means not held"), N_("The catalogue then forgets that the lender has the title.")),
)


class TurnaroundList(Queue[TurnaroundLine]):
    HEADING = N_("Turnaround")
    HELP = N_(
        "For each library, what became of the requests made in the period. Usual is the median number of days from "
        "the form to the arrival; for an outside borrower, to the day when we sent it. The chart has those days "
        "for the busiest libraries. s turns between borrowing and lending."
    )
    SOURCE = report_turnaround
    EMPTY = N_("No form was sent in this period.")
    COLUMNS = (
        Column(N_("Library"), "name", stretch=1),
        Column(N_("Asked"), "asked", right=True),
        Column(N_("Supplied"), "supplied", right=True),
        Column(N_("Refused"), "refused", right=True),
        Column(N_("Awaited"), "awaited", right=True, from_width=90),
        Column(N_("Usual"), "median_days", right=True),
        Column(N_("Longest"), "longest_days", right=True),
    )

    def __init__(self) -> None:
        super().__init__(side=Side.BORROWING)
        self._totals, self._chart = Words(classes="totals"), BarChart()

    def body(self) -> ComposeResult:
        yield from super().body()
        yield self._chart
        yield self._totals

    def caption(self) -> object:
        since, until = self.arguments.get("since"), self.arguments.get("until")
        period = (_("since {day}", day=since) if since else "", _("until {day}", day=until) if until else "")
        return joined(self.arguments["side"], self.arguments.get("library"), *period)

    async def fetch(self, offset: int, limit: int) -> Page[TurnaroundLine]:
        report = await super().fetch(offset, limit)
        assert isinstance(report, Turnaround)
        if not offset:
            timed = [(row.name, row.median_days) for row in report.rows if row.median_days is not None][:MOST_BARS]
            self._chart.show([Bar(name, [days], ngettext("{count} day", "{count} days", days)) for name, days in timed])
            usual = report.median_days
            totals = joined(
                ngettext("{count} request", "{count} requests", report.requests),
                ngettext("{count} filled", "{count} filled", report.filled),
                ngettext("{count} unfilled", "{count} unfilled", report.unfilled),
                "" if usual is None else ngettext("usually {count} day in all", "usually {count} days in all", usual),
            )
            self._totals.show(totals, STRONG)
        return report

    @verb("s", N_("Borrowing or lending"))
    async def turn(self) -> None:
        self.arguments["side"] = Side.LENDING if self.arguments["side"] is Side.BORROWING else Side.BORROWING

    @verb("f", N_("Period"))
    async def narrow(self) -> None:
        await self.filter_by(
            Ask("since", NP_("first day", "From")), Ask("until", N_("Until")), Ask("library", N_("Our library"))
        )


class Reasons(Register[Reason]):
    HEADING = N_("Reasons for refusal")
    HELP = N_("These are offered when a refusal is recorded. Reword one, add your own, or stop offering one.")
    SOURCE = list_reasons
    EMPTY = N_("Press a to add a reason.")
    COLUMNS = (
        Column(N_("Reason"), "text", stretch=1),
        Column(N_("Means not held"), "not_held"),
        Column(N_("Offered"), "offered"),
    )
    ADD = Filling(N_("Add a reason"), set_reason, _REASON)
    EDIT = Filling(N_("Edit a reason"), set_reason, (*_REASON, Ask("offered", N_("Offered"))))

    def naming(self, row: Reason) -> Mapping[str, object]:
        return {"code": row.code}
