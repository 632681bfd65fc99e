"""Requests on a reader's account, and what becomes of them when the reader is forgotten."""

from collections.abc import Collection, Iterator

from sqlalchemy import and_, func, or_, select, update

from ils.core.i18n import N_, ngettext
from ils.core.work import Work
from ils.interlibrary.citation import title_of
from ils.interlibrary.lifecycle import UNSENT, take_step
from ils.interlibrary.lines import awaits_reader, standing_of
from ils.interlibrary.parties import requests
from ils.loans.extensions import ACCOUNT_SECTIONS, ON_ERASING, ON_PURGING, OUTSTANDING, AccountEntry, AccountSection
from schema.interlibrary import LoanRequest
from schema.loans import Loan
from schema.progress import History
from schema.readers import Reader
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.loans import LoanState

_ON_ITS_WAY = or_(
    Loan.state.in_([LoanState.SENT, LoanState.SUPPLIED]),
    and_(Loan.state == LoanState.RECEIVED, Loan.lent_on.is_(None)),
)


def _entries(work: Work, reader: Reader, finished_too: bool) -> Iterator[AccountEntry]:
    """One that has reached the reader is among their loans instead."""
    theirs = requests().where(Loan.reader_id == reader.id).order_by(Loan.id)
    pending = Loan.state.in_(UNSENT) | _ON_ITS_WAY | LoanRequest.wanted_until.is_not(None)
    for request in work.db.scalars(theirs if finished_too else theirs.where(pending)).all():
        note, standing = request.note if finished_too else "", standing_of(work, request)
        about = (request.id, title_of(request), request.loan.state, request.moved_on)
        yield AccountEntry(*about, note, standing, awaits_reader(request))


def _outstanding(work: Work, reader: Reader) -> Iterator[str]:
    if count := work.db.scalar(select(func.count()).where(Loan.reader_id == reader.id, _ON_ITS_WAY)):
        yield ngettext(
            "{count} interlibrary request is under way.", "{count} interlibrary requests are under way.", count
        )


def _forget_notes(work: Work, numbers: Collection[int]) -> None:
    """What people typed freely may tell who the reader was."""
    work.db.execute(update(LoanRequest).where(LoanRequest.id.in_(numbers)).values(note=""))
    typed = History.step.in_([Step.NOTE, Step.CANCEL, Step.LOSE])
    work.db.execute(update(History).where(History.loan_id.in_(numbers), typed).values(text=""))


def _on_erasing(work: Work, reader: Reader) -> None:
    """The requests stay on file. Those that no lender has had yet are withdrawn."""
    theirs = work.db.scalars(requests().where(Loan.reader_id == reader.id)).all()
    for request in theirs:
        if request.loan.state in UNSENT:
            take_step(work, request, Step.CANCEL)
    _forget_notes(work, [request.id for request in theirs])


ACCOUNT_SECTIONS.add("requests", AccountSection(N_("Requests"), _entries))
OUTSTANDING.add("interlibrary", _outstanding)
ON_ERASING.add("interlibrary", _on_erasing)
ON_PURGING.add("interlibrary", _forget_notes)
