"""Financial years, and which of them are still open."""

from sqlalchemy import func, select

from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Whole
from ils.core.settings import Setting
from ils.core.work import Work
from schema.accounting import ClosedYear

FIRST_MONTH = Setting(
    "financial_year_starts",
    Whole(1, 12),
    1,
    N_("First month of the financial year"),
    N_("1 for January. A financial year is named for the calendar year in which it begins."),
)


def year_of_today(work: Work) -> int:
    return work.today.year - (work.today.month < FIRST_MONTH.get(work))


def last_closed(work: Work, library_id: int) -> int:
    """Years close in order, so this one and all before it are closed."""
    return work.db.scalar(select(func.max(ClosedYear.year)).where(ClosedYear.library_id == library_id)) or 0


def is_closed(work: Work, library_id: int, year: int) -> bool:
    return year <= last_closed(work, library_id)


def current_year(work: Work, library_id: int) -> int:
    """The year that bears what is booked today: the next one, if this one was closed early."""
    return max(year_of_today(work), last_closed(work, library_id) + 1)


def require_open(work: Work, library_id: int, year: int) -> None:
    if is_closed(work, library_id, year):
        raise Refused(_("The year {year} is closed, and its figures cannot change.", year=year), argument="year")
