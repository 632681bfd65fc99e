"""Recording what has come for an order, and taking that back."""

from collections.abc import Sequence

from ils.acquisitions.lifecycle import AWAITED
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.receiving import Receipt, receive_order, unreceive_order
from ils.core.i18n import N_, _
from ils.core.kinds import Text
from screens.acquisitions.wording import received
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.text import joined


async def receive(screen: AnyShape, order: OrderLine) -> Receipt | None:
    asks = [Ask("barcode", N_("Barcode"), N_("Scan it. Left empty, the copy is given a number."))]
    if order.copies > 1:
        asks = [Ask("barcode", N_("Barcodes"), N_("Scan each copy; Tab moves on."), kind=Text(lines=True))]
        asks.append(Ask("copies", N_("Copies that came"), N_("Left empty, one for each barcode.")))
    if order.volumes > 1:
        asks.append(Ask("volume", N_("Which part"), N_("Such as: vol. 2. Left empty, the whole set.")))
        asks.append(Ask("volumes", N_("Volumes in it"), N_("If that part is more than one volume.")))
    last = order.copies * order.volumes - order.volumes_received <= 1
    hint = (
        N_("Clear it if more is to come.")
        if last
        else N_("Tick it if the rest will never come. It is complete anyway once all has.")
    )
    asks += [
        Ask("complete", N_("Order complete"), hint),
        Ask("note", N_("Note"), N_("Damage, a delivery note's number…")),
    ]
    form = _Receiving(order, asks, complete=last)
    if done := await screen.ask(form):
        message = _("{barcodes} received; more is to come.") if done.state in AWAITED else _("{barcodes} received.")
        screen.say(message.format(barcodes=", ".join(done.barcodes)) if done.barcodes else _("No more is awaited."))
    return done


class _Receiving(Form[Receipt]):
    def __init__(self, order: OrderLine, asks: Sequence[Ask], *, complete: bool) -> None:
        intro = joined(order.id, order.title, _("received so far: {share}", share=received(order)))
        given, values = {"order": order.id}, {"complete": complete}
        super().__init__(_("Receive"), receive_order, asks, given=given, values=values, intro=intro)
        self._some_came_before = order.volumes_received > 0

    async def arguments(self) -> dict[str, object]:
        """A box that was left clear leaves it to the count. One ticked with nothing else gives up the rest."""
        given = await super().arguments()
        given["barcode"] = str(given["barcode"]).strip().splitlines()
        if not self.fields["complete"].touched:
            return given if given["complete"] else given | {"complete": None}
        none_now = not any(given.get(name) for name in ("barcode", "copies", "volume", "volumes"))
        return given | {"copies": 0} if given["complete"] and none_now and self._some_came_before else given


async def unreceive(screen: AnyShape, order: OrderLine) -> None:
    if await screen.confirm(_("Withdraw the last copy received of “{title}”?", title=order.title), _("Withdraw it")):
        await screen.perform(unreceive_order, order=order.id)
        screen.say(_("The copy is awaited again."))
