"""One order: its terms, its history, and what has been billed."""

from collections.abc import Iterable

from ils.acquisitions.showing import HistoryLine, OrderView, show_order
from ils.core.i18n import N_, _
from schema.terms.acquisitions import Correspondence
from screens.acquisitions.order_verbs import ALL_VERBS
from screens.acquisitions.wording import money, order_facts
from screens.shapes.report import Report
from screens.shapes.verbs import Verb
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, WARNING, joined, text, worded


def _step(step: HistoryLine) -> Fact:
    waits = _("not answered") if step.step is Correspondence.QUESTION else _("not sent yet")
    return worded(step.day), joined(
        step.step, step.text, text(step.by, QUIET), text(waits if step.waiting else "", WARNING)
    )


def _heading(words: str) -> Fact:
    return "", text(f"\n{words}", "bold $accent")


class OrderScreen(Report):
    HELP = N_(
        "All that is known of one order: its terms, each step and letter, and the invoice lines booked on it. "
        "The keys are those that your role may use at its present stage."
    )

    def __init__(self, order: int) -> None:
        super().__init__(_("Order {number}", number=order))
        self._number = order
        self._view: OrderView | None = None

    @property
    def subject(self) -> OrderView | None:
        return self._view

    def all_verbs(self) -> list[Verb]:
        return list(ALL_VERBS)

    async def read(self) -> Iterable[Fact]:
        self._view = order = await self.perform(show_order, order=self._number)
        title, *terms = order_facts(order)
        billed = [
            (worded(line.booked_on), joined(line.reference, money(line.charged, order.home_currency), line.paid_for))
            for line in order.billed
        ]
        return [
            title,
            (_("State"), text(order.state, STRONG)),
            *terms,
            (_("Commitment"), order.commitment),
            (_("Copies"), order.barcodes),
            _heading(_("History")),
            *map(_step, order.history),
            *([_heading(_("Invoiced")), *billed] if billed else []),
        ]
