"""Loans, the titles that go out most, the readers, and what they are charged."""

from collections.abc import Iterator

from sqlalchemy import func, select

from ils.core.i18n import N_
from ils.reports.counting import Events, Measure, Report, Scope, Tally, Way, how_many
from ils.reports.groupings import BY_TIME, By
from schema.holdings import Item
from schema.loans import Loan, LoanStatistic
from schema.readers import Reader, ReaderCharge, ReaderPayment

TITLES_RANKED = 100
LOANS = Measure("loans", N_("Loans"))
RENEWALS = Measure("renewals", N_("Renewals"))
ACTIVE = Measure("active", N_("Borrowed"))
IDLE = Measure("idle", N_("Did not borrow"))
READERS = Measure("readers", N_("Readers"))
CHARGED = Measure("charged", N_("Charged"), Way.MONEY)
WAIVED = Measure("waived", N_("Waived"), Way.MONEY)
PAID = Measure("paid", N_("Paid"), Way.MONEY)


def _loans(scope: Scope) -> Iterator[Tally]:
    """A purged loan is counted from `loan_statistic`, which remembers its reader's category."""
    rows = select(Loan.id).where(~Loan.counted)
    if scope.needs(By.SECTION, By.ITEM_TYPE):
        rows = rows.outerjoin(Loan.item)
    if scope.needs(By.CATEGORY):
        rows = rows.outerjoin(Loan.reader)
    keys = {By.CATEGORY: Reader.category, By.ITEM_TYPE: Item.item_type, By.KIND: Loan.kind}
    linked = Events(scope, rows, Loan.library_id, Item.section_id, Loan.lent_on, keys=keys)
    yield from linked.sums({LOANS: how_many(), RENEWALS: func.sum(Loan.renewals)})

    old = LoanStatistic
    keys = {By.CATEGORY: old.category, By.ITEM_TYPE: old.item_type, By.KIND: old.kind}
    purged = Events(scope, select(old.id), old.library_id, old.section_id, old.day, keys=keys)
    yield from purged.sums({LOANS: func.sum(old.loans), RENEWALS: func.sum(old.renewals)})


def _titles(scope: Scope) -> Iterator[Tally]:
    """A purged loan still names its title."""
    rows = select(Loan.id).where(Loan.record_id.is_not(None), Loan.library_id.is_not(None))
    if scope.needs(By.SECTION):
        rows = rows.join(Loan.item)
    lent = Events(scope, rows, Loan.library_id, Item.section_id, Loan.lent_on, keys={By.TITLE: Loan.record_id})
    return lent.sums({LOANS: how_many(), RENEWALS: func.sum(Loan.renewals)}, top=TITLES_RANKED)


def _readers(scope: Scope) -> Iterator[Tally]:
    borrowers = select(Loan.reader_id).where(scope.within(Loan.lent_on)).distinct().subquery()
    borrowed = borrowers.c.reader_id.is_not(None)
    rows = select(Reader.id).outerjoin(borrowers, borrowers.c.reader_id == Reader.id)
    rows = rows.where(borrowed | Reader.expires_on.is_(None) | (Reader.expires_on >= scope.since))
    readers = Events(scope, rows, Reader.library_id, keys={By.CATEGORY: Reader.category})
    return readers.sums({READERS: how_many(), ACTIVE: how_many(borrowed), IDLE: how_many(~borrowed)})


def _charges(scope: Scope) -> Iterator[Tally]:
    charge, payment, keys = ReaderCharge, ReaderPayment, {By.KIND: ReaderCharge.kind}
    booked = Events(scope, select(charge.id), charge.library_id, day=charge.booked_on, keys=keys)
    yield from booked.sums({CHARGED: func.sum(charge.amount), WAIVED: func.sum(charge.waived)})
    taken = Events(scope, select(payment.id).join(charge), payment.library_id, day=payment.paid_on, keys=keys)
    yield from taken.sums({PAID: func.sum(payment.amount)})


Report(
    "loans",
    10,
    N_("Loans"),
    N_("How much is lent, when and to whom"),
    N_(
        "Loans to readers, by the day on which they were made and the library whose desk made them, with the "
        "renewals that those loans have had. Purged loans are included."
    ),
    (*BY_TIME, By.LIBRARY, By.SECTION, By.CATEGORY, By.ITEM_TYPE, By.KIND),
    (LOANS, RENEWALS),
    charted=(LOANS, RENEWALS),
    count=_loans,
)
Report(
    "titles",
    11,
    N_("Most borrowed titles"),
    N_("The hundred that went out most"),
    N_("The hundred titles with the most loans in the period, all their copies together."),
    (By.TITLE,),
    (LOANS, RENEWALS),
    charted=(LOANS,),
    count=_titles,
    has_totals=False,
)
Report(
    "readers",
    12,
    N_("Active readers"),
    N_("Who borrowed, by category"),
    N_(
        "Readers now on file who borrowed in the period, and the others whose cards had not expired before it. A "
        "purged loan no longer names its reader, so count a year before its loans are purged."
    ),
    (By.CATEGORY, By.LIBRARY),
    (READERS, ACTIVE, IDLE),
    charted=(ACTIVE, IDLE),
    count=_readers,
    has_sections=False,
)
Report(
    "charges",
    13,
    N_("Readers' charges"),
    N_("Fines and fees, charged and paid"),
    N_("Charges booked in the period, with what was waived of them, and the money taken in it, less refunds."),
    (*BY_TIME, By.LIBRARY, By.KIND),
    (CHARGED, WAIVED, PAID),
    charted=(PAID,),
    count=_charges,
    has_sections=False,
)
