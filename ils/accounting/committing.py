"""Setting money aside for orders, and freeing it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial

from ils.accounting.amounts import COMMITMENT_THRESHOLD, TAX_IS_RECLAIMED, Home, rounded
from ils.accounting.budgets import open_budget
from ils.accounting.commitments import new_commitment, provisional_of
from ils.accounting.ledger import book, left_to_commit, shortfall
from ils.accounting.rates import current_rate, known_rate
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.money import from_minor
from ils.core.work import Work
from schema.accounting import Budget
from schema.acquisitions import PurchaseOrder
from schema.invoices import InvoiceLine
from schema.terms.accounting import CommitmentKind, EntryKind


@dataclass(frozen=True)
class _Need:
    order: PurchaseOrder
    budget: Budget
    units: int
    is_small: bool


class Estimator:
    """Prices orders in the home currency, at today's rates and under today's tax rule."""

    def __init__(self, work: Work) -> None:
        self.home, self.bears_tax = Home(work), not TAX_IS_RECLAIMED.get(work)
        self.rate_of = cache(partial(known_rate, work))

    def estimate(self, order: PurchaseOrder) -> int | None:
        """None without a price or a rate."""
        rate = self.rate_of(order.currency)
        if order.price is None or rate is None:
            return None
        with_tax = 1 + order.tax_rate / 100 if self.bears_tax else Decimal(1)
        return rounded(from_minor(order.price * order.copies, order.currency), self.home.currency, with_tax, rate)


def provisional_shortfall(work: Work, library_id: int, year: int, needed: int) -> str | None:
    home, provisional = Home(work), provisional_of(work, library_id, year)
    if provisional is None:
        message = _("The provisional commitment of {year} has not been opened; the small orders need {needed} of it.")
        return message.format(year=year, needed=home.written(needed))
    if needed <= left_to_commit(provisional):
        return None
    return _(
        "The provisional commitment of {year} is short of {short}: {needed} is needed and {left} is left.",
        year=year,
        short=home.written(needed - left_to_commit(provisional)),
        needed=home.written(needed),
        left=home.written(left_to_commit(provisional)),
    )


def _shortfalls(work: Work, needs: Sequence[_Need]) -> list[str]:
    of_budgets, of_provisionals = Counter[Budget](), Counter[tuple[int, int]]()
    for need in needs:
        of_budgets[need.budget] += need.units
        if need.is_small:
            of_provisionals[need.budget.section.library_id, need.budget.year] += need.units
    found = [shortfall(work, budget, units) for budget, units in of_budgets.items()]
    found += [provisional_shortfall(work, *which, units) for which, units in of_provisionals.items()]
    return [message for message in found if message]


def commit_orders(work: Work, orders: Sequence[PurchaseOrder], year: int | None = None) -> None:
    """Commit the estimates of all the orders, or refuse with every shortfall."""
    threshold, home, estimator, needs = COMMITMENT_THRESHOLD.get(work), Home(work), Estimator(work), []
    for order in orders:
        order.rate = current_rate(work, order.currency)
        units = estimator.estimate(order) or 0
        needs.append(_Need(order, open_budget(work, order.section, year), units, home.amount(units) <= threshold))
    if shortfalls := _shortfalls(work, needs):
        remedy = _("The accountant (GR) provides funds under Budgets and Commitments.")
        raise Refused("\n".join([_("Nothing was committed."), *shortfalls, remedy]))
    for need in needs:
        order, which = need.order, (need.budget.section.library_id, need.budget.year)
        own = None if need.is_small else new_commitment(work, CommitmentKind.INDIVIDUAL, *which)
        order.commitment = own or provisional_of(work, *which)
        order.budget, order.estimate, order.settled = need.budget, need.units, False
        book(work, EntryKind.COMMITMENT, order.budget, commitment=order.commitment, order=order, committed=need.units)


def free_order(work: Work, order: PurchaseOrder, keep: int = 0, line: InvoiceLine | None = None) -> None:
    """Give back what the order still holds, except `keep`, for which an invoice is yet to come."""
    freed = order.committed - keep
    book(work, EntryKind.RELEASE, order.budget, commitment=order.commitment, order=order, line=line, committed=-freed)
    order.settled = not keep
