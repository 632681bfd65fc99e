"""Keeping the loan rules."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from sqlalchemy import select

from ils.catalogue.arguments import ItemType
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Money, Whole
from ils.core.refs import LibraryRef, Numbered
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.charges import as_money, as_units
from ils.loans.refs import Category
from ils.loans.terms import specificity
from schema.loan_rules import LoanRule

RuleRef = Annotated[LoanRule, Numbered(LoanRule, N_("There is no rule {text}."))]


@dataclass(frozen=True)
class RuleLine:
    id: int
    library: str | None
    category: str
    item_type: str
    days: int | None
    renewals: int | None
    limit: int | None
    fine: Decimal | None
    fine_cap: Decimal | None


def _line(work: Work, row: LoanRule) -> RuleLine:
    fine, cap = (None if units is None else as_money(work, units) for units in (row.daily_fine, row.fine_cap))
    library = row.library.code if row.library else None
    return RuleLine(row.id, library, row.category, row.item_type, row.days, row.renewals, row.most_loans, fine, cap)


@transaction("rule.set")
def set_rule(
    work: Work,
    library: LibraryRef | None = None,
    category: Category = "",
    item_type: ItemType = "",
    days: Annotated[int, Whole(0, 3660)] | Keep | None = KEEP,
    renewals: Annotated[int, Whole(0, 999)] | Keep | None = KEEP,
    limit: Annotated[int, Whole(0, 100_000)] | Keep | None = KEEP,
    fine: Money | Keep | None = KEEP,
    fine_cap: Money | Keep | None = KEEP,
) -> RuleLine:
    """Set the terms of lending for a library, a category of reader and a type of copy.

    Leave any of the three out for all. `fine` is for each open day late, and `fine_cap` the most for one loan.
    A term that is left empty comes from a more general rule.
    """
    scope = {"library_id": library.id if library else None, "item_type": item_type.upper()}
    alike = work.db.scalars(select(LoanRule).filter_by(**scope)).all()
    rule = next((rule for rule in alike if fold(rule.category) == fold(category)), None)
    rule = rule or LoanRule(category=category, **scope)
    assign(rule, days=days, renewals=renewals, most_loans=limit)
    assign(rule, daily_fine=as_units(work, fine, "fine") if isinstance(fine, Decimal) else fine)
    assign(rule, fine_cap=as_units(work, fine_cap, "fine_cap") if isinstance(fine_cap, Decimal) else fine_cap)
    if {rule.days, rule.renewals, rule.most_loans, rule.daily_fine, rule.fine_cap} == {None}:
        raise Invalid(_("A rule must state at least one term, such as the days."), argument="days")
    work.db.add(rule)
    work.db.flush()
    return _line(work, rule)


@transaction("rule.delete")
def delete_rule(work: Work, rule: RuleRef) -> RuleLine:
    """Remove a loan rule."""
    line = _line(work, rule)
    work.db.delete(rule)
    return line


@transaction("rule.list", Access.READ)
def list_rules(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[RuleLine]:
    """List the loan rules, the most specific first."""
    rules = sorted(work.db.scalars(select(LoanRule).order_by(LoanRule.id)), key=specificity, reverse=True)
    return Page(len(rules), tuple(_line(work, rule) for rule in rules[offset : offset + limit]))
