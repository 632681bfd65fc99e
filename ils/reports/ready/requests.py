"""Requests between libraries: how many are filled, and how fast."""

from collections.abc import Iterator, Mapping

from sqlalchemy import ColumnElement, select

from ils.core.i18n import N_
from ils.interlibrary.parties import borrowed_here
from ils.interlibrary.turnaround import Dealings, dealings
from ils.reports.counting import Events, Measure, Report, Scope, Tally, Way, how_many
from ils.reports.groupings import BY_TIME, By
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
from schema.progress import History
from schema.terms.interlibrary import Side
from schema.terms.loans import LoanState

ASKED = Measure("asked", N_("Asked"))
FILLED = Measure("filled", N_("Filled"))
UNFILLED = Measure("unfilled", N_("Unfilled"))
SUPPLIED = Measure("supplied", N_("Supplied"))
REFUSED = Measure("refused", N_("Refused"))
AWAITED = Measure("awaited", N_("Awaited"))
USUAL = Measure("median_days", N_("Usual days"), Way.MEDIAN)
LONGEST = Measure("longest_days", N_("Longest"), Way.MOST)


def _ours(scope: Scope) -> ColumnElement[bool]:
    """A regional or national centre also has the requests that reached it."""
    return (
        ~LoanRequest.incoming & scope.at(BorrowingLibrary.partner_id) if scope.library_id else borrowed_here(scope.work)
    )


def _requests(scope: Scope) -> Iterator[Tally]:
    rows = select(LoanRequest.id).join(LoanRequest.loan).join(Loan.borrower)
    keys = {By.KIND: Loan.kind}
    made = Events(scope, rows, BorrowingLibrary.partner_id, day=LoanRequest.asked_on, keys=keys, ours=_ours(scope))
    came = Loan.received_on.is_not(None)
    ended = Loan.state.in_([LoanState.CANCELLED, LoanState.CLOSED])
    yield from made.sums(
        {ASKED: how_many(), FILLED: how_many(came), UNFILLED: how_many(~came, ended), AWAITED: how_many(~came, ~ended)}
    )
    yield from made.delays(LoanRequest.asked_on, Loan.received_on, USUAL, LONGEST)


def _tallies(libraries: Mapping[int, Dealings]) -> Iterator[Tally]:
    for number, each in libraries.items():
        counts = {ASKED: each.asked, SUPPLIED: each.supplied, REFUSED: each.refused, AWAITED: each.awaited}
        yield from (Tally(number, measure, count) for measure, count in counts.items())
        yield from (Tally(number, measure, days) for days in each.days for measure in (USUAL, LONGEST))


def _lenders(scope: Scope) -> Iterator[Tally]:
    among = scope.within(LoanRequest.asked_on) & _ours(scope)
    return _tallies(dealings(scope.work, Side.BORROWING, among, among))


def _borrowers(scope: Scope) -> Iterator[Tally]:
    period = scope.within(LoanRequest.asked_on)
    asked_of_us, refused_by_us = period & scope.at(Loan.lender_id), period & scope.at(History.partner_id)
    return _tallies(dealings(scope.work, Side.LENDING, asked_of_us, refused_by_us))


Report(
    "requests",
    20,
    N_("Interlibrary requests"),
    N_("What we asked for, and how long readers waited"),
    N_(
        "Our requests by the day on which they were made. Usual days is the median from the asking to the arrival, "
        "whoever lent. Unfilled requests were withdrawn, refused for good or turned into a purchase."
    ),
    (*BY_TIME, By.LIBRARY, By.KIND),
    (ASKED, FILLED, UNFILLED, AWAITED, USUAL, LONGEST),
    charted=(FILLED, UNFILLED, AWAITED),
    count=_requests,
    has_sections=False,
)
Report(
    "lenders",
    21,
    N_("Turnaround of lenders"),
    N_("Who supplies us, and how fast"),
    N_(
        "What each lender did with our requests of the period. One that went to two lenders counts for each. Usual "
        "days is the median from the form to the arrival."
    ),
    (By.LENDER,),
    (ASKED, SUPPLIED, REFUSED, AWAITED, USUAL, LONGEST),
    charted=(USUAL,),
    count=_lenders,
    has_sections=False,
)
Report(
    "borrowers",
    22,
    N_("Lending to libraries"),
    N_("Who asks us, and how fast we answer"),
    N_(
        "What we did with other libraries' requests of the period. Usual days is the median from the form to the "
        "arrival; for an outside borrower, to the day when we sent it."
    ),
    (By.BORROWER,),
    (ASKED, SUPPLIED, REFUSED, AWAITED, USUAL, LONGEST),
    charted=(SUPPLIED, REFUSED, AWAITED),
    count=_borrowers,
    has_sections=False,
)
