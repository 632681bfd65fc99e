"""Cancelling an order."""

from ils.accounting.amounts import Home
from ils.accounting.committing import free_order
from ils.accounting.refs import OrderRef
from ils.acquisitions.correspondence import close_questions, withdraw_letters, write_about
from ils.acquisitions.delivery import take_back_copies
from ils.acquisitions.extensions import ON_CANCELLED
from ils.acquisitions.lifecycle import Step, advance, require_decider
from ils.acquisitions.lines import OrderLine, order_line
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Line, Money
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.terms.acquisitions import Correspondence


def cancel(work: Work, order: PurchaseOrder, reason: str = "", *, keep: int = 0, write: bool = True) -> None:
    """Copies that have come still go to the shelf, and those at the binder come back as they are."""
    advance(work, order, Step.CANCEL, reason)
    free_order(work, order, keep)
    withdraw_letters(work, order, *Correspondence)
    close_questions(work, order)
    order.quote_asked_on = order.claimed_on = None
    if write and order.ordered_on:
        write_about(work, order, Correspondence.CANCELLATION, reason)
    take_back_copies(work, order)
    for tell in ON_CANCELLED.all().values():
        tell(work, order)


@transaction("order.cancel")
def cancel_order(work: Work, order: OrderRef, reason: Line = "", keep: Money | None = None) -> OrderLine:
    """Cancel an order and free its money.

    The supplier is written to if the order had gone out. `keep` stays committed, for what came and is not yet billed.
    """
    require_decider(work, order)
    home = Home(work)
    kept = home.units(keep, "keep") if keep else 0
    if kept > order.committed:
        raise Invalid(_("The order holds only {amount}.", amount=home.written(order.committed)), argument="keep")
    cancel(work, order, reason, keep=kept)
    return order_line(work, order)
