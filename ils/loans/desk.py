"""Recognising what is scanned at the desk."""

from dataclasses import dataclass

from sqlalchemy import select

from ils.catalogue.refs import Items
from ils.core.folding import code_key
from ils.core.kinds import Choice
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.lending import lending_library
from ils.loans.lines import LoanLine, copy_title, loan_line, title_of
from ils.loans.open_loans import is_with_a_reader, open_loan
from ils.loans.refs import Readers
from ils.loans.requests import keeper_of, scanned_request
from schema.holdings import Item
from schema.loans import Loan
from schema.terms.holdings import LoanStatus


@dataclass(frozen=True)
class Lendable:
    title: str
    library_name: str
    item: str | None
    request: int | None
    """One of these two names it to the desk's transactions."""
    loan: LoanLine | None
    is_away: bool
    """On loan or in transit, and so expected back."""
    is_here: bool

    @property
    def naming(self) -> dict[str, object]:
        return {"item": self.item, "request": self.request}


@dataclass(frozen=True)
class Recognised:
    """Everything that a code stands for; a card and a copy, or two libraries' copies, may share one."""

    reader: Choice | None
    things: tuple[Lendable, ...]
    namesakes: tuple[Choice, ...]
    """If it stands for nothing, the readers with such words in their name."""


def _loan(work: Work, loan: Loan | None) -> LoanLine | None:
    return loan_line(work, loan) if loan and is_with_a_reader(loan) else None


def _copy(work: Work, item: Item) -> Lendable:
    away = item.loan_status in (LoanStatus.ON_LOAN, LoanStatus.IN_TRANSIT)
    here = lending_library(work, item) == work.actor.library_id
    loan = _loan(work, open_loan(work, item))
    return Lendable(copy_title(item), item.library.name, Items().written(item), None, loan, away, here)


def _request(work: Work, request: Loan) -> Lendable:
    here, loan = keeper_of(request).library_id(work, request) == work.actor.library_id, _loan(work, request)
    return Lendable(title_of(work, request), "", None, request.id, loan, loan is not None, here)


@transaction("desk.scan", Access.READ)
def recognise(work: Work, code: str) -> Recognised:
    """Say whether a code is a reader's card, a copy or a request."""
    readers = Readers()
    reader, request = readers.find(work, code), scanned_request(work, code)
    copies = list(work.db.scalars(select(Item).where(Item.barcode_key == code_key(code)).order_by(Item.id)))
    if not copies and "/" in code and (qualified := Items().find(work, code)):
        copies = [qualified]
    things = (*(_copy(work, item) for item in copies), *([_request(work, request)] if request else ()))
    is_a_name = not (reader or things) and any(map(str.isalpha, code)) and not any(map(str.isdigit, code))
    namesakes = tuple(readers.suggest(work, code)) if is_a_name else ()
    return Recognised(readers.choice(reader) if reader else None, things, namesakes)
