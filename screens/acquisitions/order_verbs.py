"""What can be done to an order, wherever it is shown."""

from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from ils.accounting.corrections import move_order, settle_order
from ils.acquisitions.cancelling import cancel_order
from ils.acquisitions.claiming import claim_orders
from ils.acquisitions.deciding import reconsider_order
from ils.acquisitions.editing import edit_order
from ils.acquisitions.exchanges import correspond
from ils.acquisitions.lifecycle import AWAITED, ORDER, UNDER_WAY, Step
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.quotes import record_quote
from ils.acquisitions.receiving import receive_order, unreceive_order
from ils.core.i18n import N_, _
from ils.core.kinds import Text
from schema.terms.acquisitions import OrderKind, OrderState
from screens.acquisitions.receipt import receive, unreceive
from screens.acquisitions.wording import money, with_supplier
from screens.catalogue.title import open_title
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import Verb
from screens.widgets.text import joined

TERMS = (
    Ask("section", N_("Section"), required=True),
    Ask("supplier", N_("Supplier")),
    Ask("price", N_("Price of a copy"), N_("An estimate, in the supplier's currency.")),
    Ask("currency", N_("Currency"), N_("Only if it is not the supplier's, such as USD.")),
    Ask("copies", N_("Copies")),
    Ask("volumes", N_("Volumes in each")),
)
NOTES = (
    Ask("reader", N_("For a reader"), N_("Who is told when it has come. Type a few letters of the name.")),
    Ask("order_note", N_("Note to supplier"), N_("Printed on the order: hardback only, urgent…")),
    Ask("note", N_("Note for staff"), N_("Why it is wanted."), kind=Text(optional=True)),
)
EXCHANGE = (
    Ask("kind", N_("What is it?"), required=True),
    Ask("text", N_("Text")),
    Ask("due", N_("Promised for"), N_("If the supplier names a day, the order is not claimed before it.")),
)


def is_suggested(order: OrderLine) -> bool:
    return order.state is OrderState.SUGGESTED


async def ask_about(
    screen: AnyShape,
    order: OrderLine,
    heading: str,
    transaction: Callable[..., Any],
    asks: Sequence[Ask],
    **options: Any,
) -> Any:
    intro = joined(order.id, order.title, order.supplier_name)
    return await screen.ask(Form(heading, transaction, asks, given={"order": order.id}, intro=intro, **options))


async def edit(screen: AnyShape, order: OrderLine) -> None:
    tax = Ask("tax_rate", N_("Tax on top, %"))
    reference = Ask("supplier_reference", N_("Their reference"))
    asks = (*TERMS, tax, *NOTES) if is_suggested(order) else (reference, *NOTES)
    if await ask_about(screen, order, _("Correct an order"), edit_order, asks, values=with_supplier(order)):
        screen.say(_("Saved."))


async def quote(screen: AnyShape, order: OrderLine) -> None:
    asks = (
        Ask("price", N_("Price quoted"), N_("Left empty, the supplier is asked for a quote.")),
        Ask("currency", N_("Currency")),
        Ask("note", N_("Note")),
    )
    if done := await ask_about(screen, order, _("Quote"), record_quote, asks, values={"currency": order.currency}):
        screen.say(_("The request goes out with the next orders.") if done.quote_asked_on else _("Quote recorded."))


async def write(screen: AnyShape, order: OrderLine) -> None:
    if await ask_about(screen, order, _("Correspondence"), correspond, EXCHANGE):
        screen.say(_("Recorded. What we write goes out with the next orders."))


async def claim(screen: AnyShape, order: OrderLine) -> None:
    await screen.perform(claim_orders, order=[order.id])
    screen.say(_("The claim goes out with the next orders."))


def _still_to_be_billed(order: OrderLine) -> Decimal:
    """The share of the estimate for what has come, less what is invoiced."""
    share = (order.estimate or Decimal(0)) * order.volumes_received / (order.copies * order.volumes)
    return min(max(share.quantize(order.committed, ROUND_HALF_UP) - order.spent, Decimal(0)), order.committed)


async def cancel(screen: AnyShape, order: OrderLine) -> None:
    asks = [Ask("reason", N_("Reason"), N_("The supplier reads it, if the order has gone out."))]
    if order.volumes_received:
        asks.append(Ask("keep", N_("Keep committed"), N_("For what has come and is not yet invoiced.")))
    values = {"keep": _still_to_be_billed(order) or None}
    if done := await ask_about(
        screen, order, _("Cancel an order"), cancel_order, asks, values=values, action=N_("Cancel it")
    ):
        freed = money(order.committed - done.committed, order.home_currency).plain
        screen.say(_("Cancelled; {amount} is free again.", amount=freed))


async def reconsider(screen: AnyShape, order: OrderLine) -> None:
    await screen.perform(reconsider_order, order=order.id)
    screen.say(_("“{title}” is a suggestion again.", title=order.title))


async def move(screen: AnyShape, order: OrderLine) -> None:
    asks = (Ask("section", N_("To section")), Ask("invoiced", N_("Also what is invoiced")))
    if done := await ask_about(
        screen, order, _("Charge to another section"), move_order, asks, values={"invoiced": True}
    ):
        screen.say(_("{amount} moved.", amount=money(done.committed + done.spent, done.currency).plain))


async def settle(screen: AnyShape, order: OrderLine) -> None:
    held = money(order.committed, order.home_currency).plain
    if await screen.confirm(
        _("Nothing more will be billed for “{title}”?", title=order.title), _("Free {amount}", amount=held)
    ):
        await screen.perform(settle_order, order=order.id)
        screen.say(_("{amount} is free again.", amount=held))


def _is_decided(order: OrderLine) -> bool:
    return ORDER.allows(order.state, Step.RECONSIDER)


def _allows(step: Step) -> Callable[[OrderLine], bool]:
    return lambda order: order.kind is OrderKind.PURCHASE and ORDER.allows(order.state, step)


EDIT = Verb("e", N_("Edit"), edit, edit_order)
QUOTE = Verb("q", N_("Quote"), quote, record_quote, is_suggested)
WRITE = Verb("w", N_("Correspondence"), write, correspond, lambda order: order.supplier)
CLAIM = Verb("c", N_("Claim"), claim, claim_orders, lambda order: order.state in AWAITED)
CANCEL = Verb("k", N_("Cancel order"), cancel, cancel_order, lambda order: order.state in UNDER_WAY)
RECEIVE = Verb("r", N_("Receive"), receive, receive_order, _allows(Step.RECEIVE))
TITLE_SCREEN = Verb("t", N_("Title"), lambda screen, order: open_title(screen, order.record))
ALL_VERBS = (
    RECEIVE,
    EDIT,
    QUOTE,
    CLAIM,
    WRITE,
    CANCEL,
    Verb("u", N_("Reconsider"), reconsider, reconsider_order, _is_decided),
    Verb("u", N_("Undo receipt"), unreceive, unreceive_order, _allows(Step.TAKE_BACK)),
    Verb("m", N_("Move to a section"), move, move_order, lambda order: order.commitment),
    Verb("f", N_("Free the rest"), settle, settle_order, lambda order: order.committed),
    TITLE_SCREEN,
)
