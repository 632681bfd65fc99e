"""Deciding on suggested subscriptions."""

from ils.acquisitions.lines import OrderLine
from ils.core.i18n import N_
from ils.serials.ordering import approve_subscriptions, list_suggestions, reject_subscription
from ils.serials.predictions import show_prediction
from screens.acquisitions.deciding import Decisions
from screens.serials.pattern_form import set_pattern
from screens.shapes.verbs import verb


class Suggestions(Decisions):
    HEADING = N_("Suggested subscriptions")
    HELP = N_(
        "Enter approves the ticked suggestions, or the current one, and commits a year's cost. The acquisitions "
        "clerk then sends the order, and from then on its first issue is expected. t shows the issues that it "
        "predicts, and lets you refine the pattern."
    )
    SOURCE, APPROVE, REJECT = list_suggestions, approve_subscriptions, reject_subscription
    EMPTY = N_("Nothing waits. A subscription is suggested from a title in the catalogue, with s.")

    @verb("t", N_("Pattern"), show_prediction)
    async def pattern(self, order: OrderLine) -> None:
        proposed = await self.perform(show_prediction, order=order.id)
        await set_pattern(self, proposed.subscription, order.title, proposed.prediction)
