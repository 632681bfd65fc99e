"""The terms on which a reader is lent a copy: each comes from the most specific rule that states it."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import bindparam, or_, select

from ils.core.folding import fold
from ils.core.work import Work
from ils.loans.requests import is_request, keeper_of
from schema.loan_rules import LoanRule
from schema.loans import Loan

_APPLYING = select(LoanRule).where(or_(LoanRule.library_id == bindparam("library"), LoanRule.library_id.is_(None)))


@dataclass(frozen=True)
class Terms:
    """As they stand where no rule says otherwise. Amounts are in minor units."""

    days: int = 28
    renewals: int = 2
    daily_fine: int = 0
    fine_cap: int | None = None
    limiting: LoanRule | None = None
    """The rule that limits the number of loans. It counts those of its own library and type."""


def specificity(rule: LoanRule) -> tuple[int, ...]:
    """The more that a rule names the higher it ranks; then library outranks category, and category type."""
    named = (rule.library_id is not None, bool(rule.category), bool(rule.item_type))
    return (sum(named), *named)


def terms_for(work: Work, library_id: int | None, category: str, item_type: str) -> Terms:
    rules = [
        rule
        for rule in sorted(work.db.scalars(_APPLYING, {"library": library_id}), key=specificity)
        if fold(rule.category) in ("", fold(category)) and rule.item_type in ("", item_type.upper())
    ]
    stated = {
        name: value
        for rule in rules
        for name in ("days", "renewals", "daily_fine", "fine_cap")
        if (value := getattr(rule, name)) is not None
    }
    return Terms(**stated, limiting=next((rule for rule in reversed(rules) if rule.most_loans is not None), None))


def terms_of(work: Work, loan: Loan) -> Terms:
    category, item_type = loan.reader.category if loan.reader else "", loan.item.item_type if loan.item else ""
    return terms_for(work, loan.library_id, category, item_type)


def due_limits(work: Work, loan: Loan) -> tuple[date | None, date | None]:
    """The card's expiry and the lender's own due day. A card that has expired already is an objection instead."""
    expiry = loan.reader.expires_on if loan.reader else None
    lenders = keeper_of(loan).latest_due(work, loan) if is_request(loan) else None
    return expiry if expiry and expiry >= work.today else None, lenders
