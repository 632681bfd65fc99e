"""Keeping the calendar. What was to end on a day that is now closed moves with it."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from sqlalchemy import select

from ils.core.code_lists import Country
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, language
from ils.core.kinds import Day, Line, Year
from ils.core.refs import LibraryRef, Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.calendar import calendar_of, due_day
from ils.loans.fines import bring_fine_up_to
from ils.loans.lines import WITH_A_READER
from ils.loans.terms import due_limits
from schema.holds import Hold
from schema.loan_rules import Closure
from schema.loans import Loan
from schema.people import Partner
from schema.readers import ReaderCharge
from schema.terms.loans import HoldState, Weekday
from schema.terms.people import PartnerType

ClosureRef = Annotated[Closure, Numbered(Closure, N_("There is no closure {text}."))]


@dataclass(frozen=True)
class ClosureLine:
    id: int
    library: str | None
    weekday: Weekday | None
    day: date | None
    until: date | None
    yearly: bool
    reason: str


@dataclass(frozen=True)
class Closed:
    id: int
    closures: int
    loans_moved: int
    holds_moved: int


def _line(row: Closure) -> ClosureLine:
    library = row.library.code if row.library else None
    return ClosureLine(row.id, library, row.weekday, row.first_day, row.last_day, row.yearly, row.reason)


def _is_new(work: Work, closure: Closure) -> bool:
    same = {name: getattr(closure, name) for name in ("library_id", "weekday", "first_day", "last_day", "yearly")}
    return work.db.scalar(select(Closure.id).filter_by(**same)) is None


def _move_loan(work: Work, loan: Loan, due: date) -> None:
    """A fine that has begun is counted again from the new day."""
    for fine in work.db.scalars(select(ReaderCharge).filter_by(loan_id=loan.id, late_since=loan.due_on)).all():
        fine.late_since = due
    was_late, loan.due_on = loan.due_on and loan.due_on < work.today, due
    if was_late:
        bring_fine_up_to(work, loan, work.today)


def _enter(work: Work, closures: list[Closure], library_id: int | None) -> Closed:
    if not (new := [closure for closure in closures if _is_new(work, closure)]):
        raise Refused(_("That is in the calendar already."))
    work.db.add_all(new)
    work.db.flush()
    loans_moved = holds_moved = 0
    every_library = select(Partner.id).filter_by(type=PartnerType.LIBRARY)
    for library in [library_id] if library_id else work.db.scalars(every_library).all():
        calendar = calendar_of(work, library)
        calendar.next_open(new[0].first_day or work.today)
        lent = select(Loan).where(WITH_A_READER, Loan.library_id == library)
        due_days = work.db.scalars(lent.with_only_columns(Loan.due_on).distinct()).all()
        closed = [day for day in due_days if day and not calendar.is_open(day)]
        for loan in work.db.scalars(lent.where(Loan.due_on.in_(closed))).all():
            if loan.due_on and (due := due_day(calendar, loan.due_on, *due_limits(work, loan))) > loan.due_on:
                _move_loan(work, loan, due)
                loans_moved += 1
        for hold in work.db.scalars(select(Hold).filter_by(state=HoldState.KEPT, library_id=library)).all():
            if hold.kept_until and not calendar.is_open(hold.kept_until):
                hold.kept_until = calendar.next_open(hold.kept_until)
                holds_moved += 1
    return Closed(new[0].id, len(new), loans_moved, holds_moved)


@transaction("calendar.close")
def close_library(
    work: Work,
    day: Day | None = None,
    until: Day | None = None,
    yearly: bool = False,
    weekday: Weekday | None = None,
    reason: Line = "",
    library: LibraryRef | None = None,
    everywhere: bool = False,
) -> Closed:
    """Close a library on a day, a stretch of days, or a day of every week.

    It is your own library, unless you name another or say `everywhere`. Loans due then move to the next open day.
    """
    if (day is None) == (weekday is None) or (weekday and until):
        raise Invalid(_("Give either a day or a day of the week."), argument="day")
    last = until or day
    if day and last and last < day:
        raise Invalid(_("The last day comes before the first."), argument="until")
    if day and last and yearly and (last - day).days >= 365:
        raise Invalid(_("A closure that comes every year must be shorter than a year."), argument="until")
    if library and everywhere:
        raise Invalid(_("Name one library or close them all, not both."), argument="library")
    library_id = None if everywhere else (library or work.library).id
    days = {"weekday": weekday, "first_day": day, "last_day": last, "yearly": yearly and not weekday}
    return _enter(work, [Closure(library_id=library_id, reason=reason, **days)], library_id)


@transaction("calendar.holidays")
def close_on_holidays(
    work: Work, year: Year | None = None, country: Country = "", library: LibraryRef | None = None
) -> Closed:
    """Close a library on a year's public holidays.

    They are those of the library's country, unless you name another.
    """
    import holidays

    library = library or work.library
    if not (country := country or library.country):
        raise Invalid(_("Say which country's holidays."), argument="country")
    try:
        named_in = holidays.country_holidays(country).supported_languages
        spoken = next((name for name in named_in if name.partition("_")[0] == language()), None)
        days = holidays.country_holidays(country, years=year or work.today.year, language=spoken)
    except NotImplementedError:
        raise Invalid(
            _("The holidays of that country are not known; enter them by hand."), argument="country"
        ) from None
    if not days:
        raise Invalid(_("No holidays are known for that year."), argument="year")
    closures = [
        Closure(library_id=library.id, first_day=day, last_day=day, yearly=False, reason=name)
        for day, name in sorted(days.items())
    ]
    return _enter(work, closures, library.id)


@transaction("calendar.open")
def reopen_library(work: Work, closure: ClosureRef) -> ClosureLine:
    """Take a closure out of the calendar.

    Due days that it moved stay where they are, since the readers have been told them.
    """
    line = _line(closure)
    work.db.delete(closure)
    return line


@transaction("calendar.list", Access.READ)
def list_closures(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[ClosureLine]:
    """List the closures: weekly and yearly ones first, and those that are past last."""
    past = ~Closure.yearly & (Closure.last_day < work.today)
    in_order = (Closure.weekday.is_(None), ~Closure.yearly, past, Closure.first_day, Closure.id)
    return page(work, select(Closure).order_by(*in_order), offset, limit, _line)
