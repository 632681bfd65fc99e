"""Volumes on their way to the binder, and back."""

from collections.abc import Iterable, Sequence

from ils.catalogue.refs import Items
from ils.core.i18n import N_, _, ngettext
from ils.stock.at_the_binder import BindingLine, cancel_binding, claim_bindings, list_bindings, return_from_binder
from ils.stock.binding import list_unbound, send_to_binder
from ils.stock.shelf_list import ShelfLine
from screens.acquisitions.wording import money
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.stock.forms import COPY
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, joined, text

_TERMS = (
    Ask("supplier", N_("Binder")),
    Ask("price", N_("Estimate"), N_("For each volume, in the binder's currency.")),
    Ask("due", N_("Due back"), N_("Left empty, after the usual time.")),
    Ask("instructions", N_("Instructions"), N_("Such as the material and the lettering.")),
    Ask("section", N_("Paid by"), N_("Left empty, each copy's own section.")),
)
_TOGETHER = (
    Ask("together", N_("As one volume"), N_("Tick it to bind these copies of one title together.")),
    Ask("barcode", N_("Its new barcode"), N_("Left empty, it gets a number.")),
)
_TITLE = Column(N_("Title"), lambda line: joined(line.title, line.volume), stretch=1)


async def send(screen: AnyShape, copies: Sequence[ShelfLine] = ()) -> None:
    """With no copies, one is asked for."""
    asks = [*([] if copies else [Ask("item", COPY.label, COPY.hint, Items())]), *_TERMS]
    asks += _TOGETHER if len(copies) > 1 and len({line.title for line in copies}) == 1 else ()
    given = {"item": [line.item for line in copies]} if copies else {}
    intro = joined(*(joined(line.title, line.volume, between=", ") for line in copies[:4]), "…" if copies[4:] else "")
    form = Form(_("Send to the binder"), send_to_binder, asks, given=given, intro=intro, action=N_("Send"))
    if sent := await screen.ask(form):
        amount = money(sent.committed, sent.currency).plain
        screen.say(
            ngettext(
                "{count} volume is at the binder, and {amount} committed.",
                "{count} volumes are at the binder, and {amount} committed.",
                len(sent.orders),
                amount=amount,
            )
        )


class ToBind(Queue[ShelfLine]):
    HEADING = N_("Volumes to bind")
    HELP = N_(
        "Volumes gathered from a serial's issues. Tick those for one binder and press Enter: their estimate is "
        "committed, and the letter to go with them is printed. a sends any other copy, such as a worn book."
    )
    SOURCE = list_unbound
    EMPTY = N_("No volume waits. The serials clerk gathers them from a year's issues; a sends any other copy.")
    MARKS = True
    COLUMNS = (_TITLE, Column(N_("Shelf mark"), "shelfmark"), Column(N_("Barcode"), "barcode"))

    @verb("enter", N_("Send"), send_to_binder)
    async def send_chosen(self, _line: ShelfLine) -> None:
        await send(self, self.chosen)

    @verb("a", N_("Send another copy"), send_to_binder)
    async def send_other(self) -> None:
        await send(self)


class AtTheBinder(Queue[BindingLine]):
    HEADING = N_("At the binder")
    HELP = N_(
        "When volumes come back, scan one or tick several, and press Enter. The processing clerk then "
        "labels them and puts them in service, and the invoice is paid like any other. A claim goes out with the "
        "acquisitions clerk's next letters."
    )
    SOURCE = list_bindings
    SCANS = True
    EMPTY = N_("Nothing is at the binder. Volumes are sent from “Volumes to bind” or from the shelf list.")
    MARKS = True
    COLUMNS = (
        _TITLE,
        Column(N_("Barcode"), "barcode"),
        Column(
            N_("Due back"), lambda line: joined(line.due, text(_("late") if line.is_late else "", WARNING), between=" ")
        ),
    )

    def detail(self, row: BindingLine) -> Iterable[Fact]:
        return [
            (_("Title"), joined(row.title, row.volume, row.shelfmark)),
            (_("Binder"), row.supplier),
            (_("Order"), joined(row.id, row.sent_on, money(row.price, row.currency))),
            (_("Instructions"), row.instructions),
            (_("Claims"), row.claims or ""),
        ]

    @verb("enter", N_("It is back"), return_from_binder)
    async def take_back(self, _line: BindingLine) -> None:
        for line in (chosen := self.chosen):
            await self.perform(return_from_binder, item=line.item)
        self.say(
            ngettext(
                "{count} volume is back. Pass it to the processing clerk.",
                "{count} volumes are back. Pass them to the processing clerk.",
                len(chosen),
            )
        )

    @verb("c", N_("Claim"), claim_bindings)
    async def claim(self, _line: BindingLine) -> None:
        claimed = await self.perform(claim_bindings, item=[line.item for line in self.chosen])
        self.say(
            ngettext(
                "{count} claim goes out with the next orders.",
                "{count} claims go out with the next orders.",
                len(claimed.orders),
            )
        )

    @verb("u", N_("Call off"), cancel_binding)
    async def call_off(self, line: BindingLine) -> None:
        asks, given = [Ask("reason", N_("Reason"))], {"item": line.item}
        heading, action = _("Call off a binding"), N_("Call it off")
        if await self.ask(Form(heading, cancel_binding, asks, given=given, intro=line.title, action=action)):
            self.say(_("Its money is free again. Pass the copy to the processing clerk."))
