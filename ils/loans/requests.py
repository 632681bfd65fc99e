"""Things lent by a request's number rather than a barcode. The part that keeps the requests registers here."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Protocol

from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.refs import Numbered
from ils.core.registry import Registry
from ils.core.work import Work
from ils.loans.objections import Objection
from schema.loans import Loan
from schema.readers import Reader
from schema.terms.loans import LoanKind


class RequestKeeper(Protocol):
    """The keeper moves a request's `state`. The desk sets `library_id`, `lent_on`, `due_on` and `returned_on`
    before it tells the keeper, and undoes a step by taking the opposite one."""

    def recognise(self, work: Work, scan: str) -> Loan | None:
        """The request whose form or slip bears this code."""

    def title(self, work: Work, request: Loan) -> str: ...

    def barcode(self, work: Work, request: Loan) -> str:
        """The code that its slip bears."""

    def library_id(self, work: Work, request: Loan) -> int:
        """The library whose desk lends it."""

    def objections(self, work: Work, request: Loan, reader: Reader) -> Iterable[Objection]:
        """What stands against lending it to this reader now."""

    def latest_due(self, work: Work, request: Loan) -> date | None:
        """The day past which it is neither lent nor renewed."""

    def lent(self, work: Work, request: Loan) -> None: ...

    def returned(self, work: Work, request: Loan) -> None: ...

    def renewal_asked(self, work: Work, request: Loan, until: date) -> None:
        """The reader wants it past `latest_due`. The due day stays as it is until the keeper moves it."""


REQUEST_KEEPERS: Registry[RequestKeeper] = Registry()
"""By the `LoanKind` that each one keeps."""


def is_request(loan: Loan) -> bool:
    return loan.kind is not LoanKind.LOCAL


def keeper_of(request: Loan) -> RequestKeeper:
    if keeper := REQUEST_KEEPERS.get(request.kind):
        return keeper
    raise Refused(_("Number {number} is not a request that can be lent.", number=request.id), argument="request")


def scanned_request(work: Work, scan: str) -> Loan | None:
    return next(filter(None, (keeper.recognise(work, scan) for keeper in REQUEST_KEEPERS.all().values())), None)


class Requests(Numbered[Loan]):
    hint = N_("request number")

    def parse(self, work: Work, given: object) -> Loan:
        return scanned_request(work, str(given).strip()[:64]) or super().parse(work, given)


LentRequestRef = Annotated[Loan, Requests(Loan, N_("There is no request {text}."), any_library=True)]
"""The desk that lends it is found by the keeper, and checked by each step."""
