"""The waiting suggestions on paper, to be discussed before the decision."""

from collections.abc import Sequence
from itertools import groupby

from ils.accounting.amounts import Home
from ils.accounting.committing import Estimator
from ils.accounting.ledger import available, budget_of
from ils.accounting.years import current_year
from ils.acquisitions.deciding import suggestions
from ils.acquisitions.letters import citation, price_of
from ils.core.i18n import _
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Heading, Listing, Paragraph, Table
from ils.printing.queue import Printed, queue_document
from roles.table import Role
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.terms.acquisitions import OrderKind


def _review_section(work: Work, section: Section, orders: Sequence[PurchaseOrder]) -> list[Block]:
    home, estimator = Home(work), Estimator(work)
    funds = available(budget_of(work, section, current_year(work, section.library_id)))
    asked = sum(estimator.estimate(order) or 0 for order in orders)
    sums = _("Suggested: {asked}. Available: {funds}.", asked=home.written(asked), funds=home.written(funds))
    blocks: list[Block] = [Heading(f"{section.name} ({section.code})"), Paragraph(sums)]
    columns = [Column(_("No."), right=True), Column(_("Title")), Column(_("Supplier"))]
    columns += [Column(_("Price"), right=True), Column(_("Comments"), blank=True)]
    for staff, theirs in groupby(orders, lambda order: order.staff):
        rows = [
            (
                str(order.id),
                "\n".join(filter(None, (citation(work, order), order.note))),
                order.supplier.name if order.supplier else "",
                price_of(order),
            )
            for order in theirs
        ]
        blocks += [Heading(f"{staff.name} ({staff.initials})" if staff else "—", minor=True), Table(columns, rows)]
    return blocks


@transaction("order.review")
def print_review(work: Work) -> Printed:
    """Print the waiting suggestions, with room for comments."""
    kind = OrderKind.SUBSCRIPTION if work.actor.role is Role.RP else OrderKind.PURCHASE
    by_section = groupby(work.db.scalars(suggestions(work, kind)).all(), lambda order: order.section)
    blocks = [block for section, orders in by_section for block in _review_section(work, section, list(orders))]
    listing = Listing(_("Suggestions to review"), blocks or [Paragraph(_("No suggestion is waiting."))], landscape=True)
    return Printed((queue_document(work, listing),))
