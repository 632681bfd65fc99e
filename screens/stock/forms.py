"""The dialogs that several of these screens offer."""

from ils.core.i18n import N_, _
from ils.loans.pickup_shelf import next_stop
from ils.stock.withdrawing import Withdrawn, reinstate_item, withdraw_item
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.text import joined

COPY = Ask("item", N_("Copy"), N_("Scan its barcode, or type a few words of its title."))
SHELVES = (
    Ask("section", N_("Section"), N_("Left empty, the whole library. Press ↓ for the list.")),
    Ask("first", N_("From the class"), N_("Such as 300 or QA. Left empty, from the first shelf.")),
    Ask("last", N_("To the class"), N_("Such as 399. Whatever begins with it is taken in.")),
)


async def withdraw(screen: AnyShape, item: str = "", title: str = "") -> Withdrawn | None:
    asks = [*([] if item else [COPY]), Ask("reason", N_("Reason"), N_("Such as damaged, superseded or not found."))]
    given = {"item": item} if item else {}
    form = Form(_("Withdraw a copy"), withdraw_item, asks, given=given, intro=title, action=N_("Withdraw"))
    if done := await screen.ask(form):
        screen.say(_("“{title}” is withdrawn.", title=done.title))
    return done


async def reinstate(screen: AnyShape, item: str) -> None:
    done = await screen.perform(reinstate_item, item=item)
    back = _("“{title}” is back in stock.", title=done.title)
    screen.say(joined(back, next_stop(done.routing) if done.routing.hold else "", between=" "))
