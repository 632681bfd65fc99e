"""The stretch of time that a report covers."""

from datetime import date, timedelta

from ils.accounting.years import FIRST_MONTH, year_of_today
from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.core.work import Work
from schema.terms import Term

_A_DAY = timedelta(1)


class Period(Term):
    TWELVE_MONTHS = "twelve_months", N_("The last twelve months")
    THIS_MONTH = "this_month", N_("This month")
    LAST_MONTH = "last_month", N_("Last month")
    THIS_YEAR = "this_year", N_("This year")
    LAST_YEAR = "last_year", N_("Last year")
    THIS_FINANCIAL_YEAR = "this_financial_year", N_("This financial year")
    LAST_FINANCIAL_YEAR = "last_financial_year", N_("Last financial year")


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def days_of(work: Work, period: Period, since: date | None, until: date | None) -> tuple[date, date]:
    """The first day and the last. Days that are given prevail over the named period."""
    today = work.today
    if since or until:
        last = until or today
        first = since or month_start(last, -11)
        if last < first:
            raise Invalid(_("The period ends before it begins."), argument="until" if until else "since")
        return first, last
    month, year, financial = (
        month_start(today),
        date(today.year, 1, 1),
        date(year_of_today(work), FIRST_MONTH.get(work), 1),
    )
    return {
        Period.TWELVE_MONTHS: (month_start(today, -11), today),
        Period.THIS_MONTH: (month, today),
        Period.LAST_MONTH: (month_start(month, -1), month - _A_DAY),
        Period.THIS_YEAR: (year, today),
        Period.LAST_YEAR: (month_start(year, -12), year - _A_DAY),
        Period.THIS_FINANCIAL_YEAR: (financial, today),
        Period.LAST_FINANCIAL_YEAR: (month_start(financial, -12), financial - _A_DAY),
    }[period]
