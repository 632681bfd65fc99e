"""What a coming year's subscriptions will cost."""

from collections.abc import Iterable

from textual.content import Content

from ils.core.i18n import N_, _, ngettext
from ils.serials.costs import Share, forecast_costs
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.report import Report
from screens.shapes.verbs import verb
from screens.widgets.columns import fitted
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, WARNING, text


def _share(share: Share) -> Content:
    count = ngettext("{count} title", "{count} titles", share.subscriptions)
    name = fitted(text(share.name or _("None")), 40)
    return name + fitted(text(share.total), 14, right=True) + text(f"   {count}", QUIET)


class Forecast(Report):
    HEADING = N_("Forecast")
    HELP = N_(
        "What the subscriptions that are not stopped will cost in a year, at their present prices and today's "
        "exchange rates. Press f for another year, or to allow for a rise in prices."
    )

    def __init__(self) -> None:
        super().__init__()
        self._arguments: dict[str, object] = {}

    async def read(self) -> Iterable[Fact]:
        found = await self.perform(forecast_costs, **self._arguments)
        self._arguments["year"] = found.year
        whole = Share(
            _("All of {year}, in {currency}", year=found.year, currency=found.currency),
            found.subscriptions,
            found.total,
        )
        rise = (
            _("With prices up by {percent}%", percent=self._arguments["increase"])
            if self._arguments.get("increase")
            else ""
        )
        parts: list[object] = [
            text(_share(whole), STRONG),
            rise,
            *(text(f"! {each}", WARNING) for each in found.left_out),
        ]
        for heading, shares in ((_("By section"), found.sections), (_("By supplier"), found.suppliers)):
            parts += [" ", text(heading, "bold $accent"), *map(_share, shares)] if shares else []
        return [("", part) for part in parts]

    @verb("f", N_("Year and rise"))
    async def choose(self) -> None:
        asks = [Ask("year", N_("Year")), Ask("increase", N_("Rise in prices, %"))]
        form = Form(
            self.heading, forecast_costs, asks, values={"increase": None} | self._arguments, action=N_("Work it out")
        )
        if await self.ask(form):
            self._arguments = form.submitted
