"""The days on which each library is closed. With none entered, it is open every day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import bindparam, or_, select

from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.work import Work
from schema.loan_rules import Closure
from schema.terms.loans import Weekday

WEEK = tuple(Weekday)
LONGEST_CLOSURE_DAYS = 3 * 366
_APPLYING = select(Closure).where(or_(Closure.library_id == bindparam("library"), Closure.library_id.is_(None)))


def covers(closure: Closure, day: date) -> bool:
    first, last = closure.first_day, closure.last_day
    if first is None or last is None:
        return closure.weekday is WEEK[day.weekday()]
    if not closure.yearly:
        return first <= day <= last
    start, end, place = ((each.month, each.day) for each in (first, last, day))
    return start <= place <= end if first.year == last.year else place >= start or place <= end


@dataclass(frozen=True)
class Calendar:
    closures: Sequence[Closure]

    def is_open(self, day: date) -> bool:
        return not any(covers(closure, day) for closure in self.closures)

    def next_open(self, day: date) -> date:
        """The day itself, if the library is open on it."""
        for ahead in range(LONGEST_CLOSURE_DAYS):
            if self.is_open(day + timedelta(ahead)):
                return day + timedelta(ahead)
        raise Refused(_("The calendar would leave the library closed for over three years."))

    def open_days_after(self, day: date, last: date) -> int:
        return sum(self.is_open(day + timedelta(ahead)) for ahead in range(1, (last - day).days + 1))


def calendar_of(work: Work, library_id: int) -> Calendar:
    return Calendar(work.db.scalars(_APPLYING, {"library": library_id}).all())


def due_day(calendar: Calendar, wanted: date, *limits: date | None) -> date:
    """The next open day, but never past a limit such as the card's expiry."""
    return min(filter(None, (calendar.next_open(wanted), *limits)))


def refuse_past(work: Work, day: date | None, argument: str) -> None:
    if day and day < work.today:
        raise Invalid(_("That day is past."), argument=argument)


def refuse_future(work: Work, day: date | None, argument: str) -> None:
    if day and day > work.today:
        raise Invalid(_("That day has not come yet."), argument=argument)
