"""The reasons for which a library does not supply: the usual ones, and the installation's own."""

from dataclasses import dataclass, replace
from typing import Annotated

from sqlalchemy import select

from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Choice, Code, Line, Picked, Text
from ils.core.notes import noted
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.interlibrary import RefusalReason


@dataclass(frozen=True)
class Reason:
    code: str
    text: str
    not_held: bool = False
    """The lender turns out not to own the title, so the catalogue forgets that location."""
    offered: bool = True


_USUAL = (
    Reason("ON_LOAN", N_("On loan")),
    Reason("NOT_FOR_LOAN", N_("Not for loan")),
    Reason("NOT_OWNED", N_("Not owned"), not_held=True),
    Reason("PART_LACKING", N_("That volume or issue is lacking")),
    Reason("MISSING", N_("Missing from the shelf")),
    Reason("IN_PROCESS", N_("On order or in process")),
    Reason("AT_BINDER", N_("At the binder")),
    Reason("FRAGILE", N_("Too fragile")),
    Reason("NOT_AS_CITED", N_("Not found as cited")),
    Reason("COST", N_("The cost is over the limit")),
    Reason("PREPAYMENT", N_("Payment is required first")),
    Reason("COPYRIGHT", N_("Copyright does not allow it")),
    Reason("DEADLINE", N_("It cannot be there in time")),
    Reason("NO_ANSWER", N_("No answer")),
)


def _reasons(work: Work) -> dict[str, Reason]:
    usual = {reason.code: replace(reason, text=_(reason.text)) for reason in _USUAL}
    own = work.db.scalars(select(RefusalReason).order_by(RefusalReason.code))
    return usual | {row.code: Reason(row.code, row.text, row.not_held, row.offered) for row in own}


def as_note(reason: Reason | None) -> str:
    """One of the usual reasons is read by everyone in their own language, unless the library has reworded it."""
    if reason is None:
        return ""
    return next((noted(each.text) for each in _USUAL if _(each.text) == reason.text), reason.text)


class Reasons(Picked[Reason]):
    """A lender may give a reason that is in no list, so other words are taken as they are."""

    hint = N_("code or words")

    def parse(self, work: Work, given: object) -> Reason:
        text = Text(longest=300).parse(work, given)
        listed = (each for each in _reasons(work).values() if fold(text) in (fold(each.code), fold(each.text)))
        return next(listed, Reason("", text))

    def suggest(self, work: Work, typed: str) -> list[Choice]:
        offered = (each for each in _reasons(work).values() if each.offered)
        return [Choice(each.code, each.text) for each in offered if f" {fold(typed)}" in f" {fold(each.text)}"]

    def written(self, value: Reason) -> str:
        return value.code or value.text


ReasonRef = Annotated[Reason, Reasons()]


@transaction("reason.list", Access.READ)
def list_reasons(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[Reason]:
    """List the reasons for refusing a request."""
    found = [each for each in _reasons(work).values() if fold(find) in fold(each.text)]
    return Page(len(found), tuple(found[offset : offset + limit]))


@transaction("reason.set")
def set_reason(
    work: Work,
    code: Code | None = None,
    text: str | Keep = KEEP,
    not_held: bool | Keep = KEEP,
    offered: bool | Keep = KEEP,
) -> Reason:
    """Add a reason for refusing a request, or with its `code` change one."""
    known = _reasons(work)
    code = code or next(free for number in range(1, len(known) + 2) if (free := f"OWN{number}") not in known)
    if code not in known and text is KEEP:
        raise Invalid(_("This is needed."), argument="text")
    row = RefusalReason(**vars(known.get(code, Reason(code, ""))))
    assign(row, text=text, not_held=not_held, offered=offered)
    work.db.merge(row)
    return Reason(code, row.text, row.not_held, row.offered)
