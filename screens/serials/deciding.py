"""Suggested subscriptions, and what a coming year will cost."""

from collections.abc import Iterable

from textual.content import Content

from ils.acquisitions.deciding import Approval
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.review import print_review
from ils.core.i18n import N_, _, ngettext
from ils.serials.costs import Share, forecast_costs
from ils.serials.ordering import approve_subscriptions, list_suggestions, reject_subscription
from ils.serials.predictions import show_prediction
from screens.acquisitions.order_verbs import EDIT, QUOTE
from screens.acquisitions.wording import money, order_facts
from screens.serials.pattern_form import set_pattern
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.report import Report
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column, fitted
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, WARNING, text


class Suggestions(Queue[OrderLine]):
    HEADING = N_("Suggested subscriptions")
    HELP = N_(
        "Enter approves the ticked suggestions, or the current one, and commits a year's cost. The acquisitions "
        "clerk then sends the order, and from then on its first issue is expected. t shows the issues that it "
        "predicts, and lets you refine the pattern."
    )
    SOURCE = list_suggestions
    EMPTY = N_("Nothing waits. A subscription is suggested from a title in the catalogue, with s.")
    MARKS = True
    COLUMNS = (
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Section"), "section"),
        Column(N_("By"), "suggested_by"),
        Column(N_("A year"), lambda order: money(order.price, order.currency), right=True),
    )

    @classmethod
    def class_verbs(cls) -> list[Verb]:
        return [*super().class_verbs(), EDIT, QUOTE]

    def detail(self, row: OrderLine) -> Iterable[Fact]:
        return order_facts(row)

    @verb("enter", N_("Approve"), approve_subscriptions)
    async def approve(self, _order: OrderLine) -> None:
        done: Approval = await self.perform(approve_subscriptions, order=[order.id for order in self.chosen])
        amount = money(done.committed, done.currency).plain
        self.say(
            ngettext(
                "{count} is approved, and {amount} committed.",
                "{count} are approved, and {amount} committed.",
                len(done.orders),
                amount=amount,
            )
        )

    @verb("r", N_("Reject"), reject_subscription)
    async def reject(self, order: OrderLine) -> None:
        asks = [Ask("reason", N_("Reason"), N_("It is given in the letter to whoever suggested it."))]
        form = Form(
            _("Reject a subscription"),
            reject_subscription,
            asks,
            given={"order": order.id},
            intro=order.title,
            action=N_("Reject"),
        )
        if await self.ask(form):
            self.say(_("“{title}” is rejected.", title=order.title))

    @verb("t", N_("Pattern"), show_prediction)
    async def pattern(self, order: OrderLine) -> None:
        proposed = await self.perform(show_prediction, order=order.id)
        await set_pattern(self, proposed.subscription, order.title, proposed.prediction)

    @verb("p", N_("Print"), print_review)
    async def print_list(self) -> None:
        await self.perform(print_review)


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
