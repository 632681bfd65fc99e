"""The days on which a pattern's issues fall."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from itertools import dropwhile, islice, takewhile

from ils.serials.patterns.pattern import Occasion, Pattern
from schema.terms.catalogue import Frequency
from schema.terms.serials import Chronology

YEARS_AHEAD = 12
"""Rules that leave no issue in so long leave none at all."""
LAST_YEAR = 9000
_WEEKS_APART = {Frequency.WEEKLY: 1, Frequency.TWICE_WEEKLY: 1, Frequency.THRICE_WEEKLY: 1, Frequency.FORTNIGHTLY: 2}
USUAL_DAYS = {
    Frequency.DAILY: (Occasion(),),
    Frequency.TWICE_WEEKLY: (Occasion(weekday=1), Occasion(weekday=4)),
    Frequency.THRICE_WEEKLY: (Occasion(weekday=1), Occasion(weekday=3), Occasion(weekday=5)),
    Frequency.TWICE_MONTHLY: (Occasion(day=1), Occasion(day=15)),
    Frequency.THRICE_MONTHLY: (Occasion(day=1), Occasion(day=11), Occasion(day=21)),
}


def end_of_month(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def _months_on(day: date, months: int) -> date:
    """The first of that month."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


class Schedule:
    """A slot is a day that the frequency and the published days give, before any is omitted or combined."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern = pattern
        published = [pattern.in_months(each) for each in pattern.published]
        self._combined = [tuple(map(pattern.in_months, parts)) for parts in pattern.combined]
        self._omitted = [pattern.in_months(each) for each in pattern.omitted]
        self._months = {each.month for each in published if each.is_whole_month}
        if self._months:
            self._months |= {parts[0].month for parts in self._combined if parts[0].is_whole_month}
        days = tuple(each for each in published if not each.is_whole_month)
        self._days = days or USUAL_DAYS.get(pattern.frequency, ())

    def next_after(self, dated: date, until: date | None = None) -> date | None:
        """The date of the issue that follows one of that date, which may be combined `until` another."""
        pattern, after = self._pattern, until or dated
        if pattern.per_year <= 12 and pattern.chronology is not Chronology.DAY:
            after = end_of_month(after)
        slots = dropwhile(lambda slot: slot <= after, self._slots(dated))
        return next((slot for slot in slots if not any(self._names(each, slot) for each in self._omitted)), None)

    def combined_until(self, dated: date) -> date | None:
        for first, *others in self._combined:
            if self._names(first, dated):
                until = dated
                for part in others:
                    until = self._reach(dated, until, part)
                return until if until > dated else None
        return None

    def _reach(self, dated: date, after: date, part: Occasion) -> date:
        later = dropwhile(lambda slot: slot <= after, self._slots(dated))
        if part.is_whole_month:
            month = _months_on(after, (part.month - after.month) % 12)
            return max([month, after, *takewhile(lambda slot: slot <= end_of_month(month), later)])
        return next((slot for slot in islice(later, 366) if self._names(part, slot)), after)

    def _names(self, occasion: Occasion, slot: date) -> bool:
        if not (occasion.issue and occasion.covers(slot)):
            return occasion.covers(slot)
        # Slots are worked out forwards, so go back by whole periods to one before the year began.
        weeks, months = _WEEKS_APART.get(self._pattern.frequency), max(self._months_apart, 12)
        start = slot - timedelta(weeks=54) if weeks else _months_on(slot, -months).replace(day=min(slot.day, 28))
        this_year = (day for day in takewhile(lambda day: day < slot, self._slots(start)) if day.year == slot.year)
        within = occasion._replace(month=slot.month) if occasion.week else occasion
        return sum(map(within.covers, this_year)) + 1 == occasion.issue

    def _slots(self, after: date) -> Iterator[date]:
        if not self._pattern.has_dates or after.year > LAST_YEAR:
            return iter(())
        weeks = _WEEKS_APART.get(self._pattern.frequency)
        slots = self._by_weeks(after, weeks) if weeks else self._by_months(after)
        return (slot for slot in slots if slot > after and (not self._months or slot.month in self._months))

    def _by_weeks(self, after: date, apart: int) -> Iterator[date]:
        days = [each if each.weekday or each.day else each._replace(weekday=after.isoweekday()) for each in self._days]
        days = days or [Occasion(weekday=after.isoweekday())]
        monday = after - timedelta(after.weekday())
        for week in range(0, 53 * YEARS_AHEAD, apart if all(each.weekday and not each.week for each in days) else 1):
            seven = (monday + timedelta(7 * week + day) for day in range(7))
            yield from (day for day in seven if any(each.covers(day) for each in days))

    @property
    def _months_apart(self) -> int:
        return max(round(12 / self._pattern.per_year), 1)

    def _by_months(self, after: date) -> Iterator[date]:
        apart = self._months_apart
        rules_say_when = self._months or (self._days and all(each.month or each.year_week for each in self._days))
        for months in range(0, 12 * YEARS_AHEAD, 1 if rules_say_when else apart):
            first = _months_on(after, months)
            if (first.year - after.year) % max(apart // 12, 1) == 0:
                yield from _days_of(first, self._days or (Occasion(day=after.day),))


@lru_cache(maxsize=512)
def _days_of(first: date, days: tuple[Occasion, ...]) -> list[date]:
    length = end_of_month(first).day
    rules = [each._replace(day=min(each.day, length)) for each in days]
    # A week that names no weekday has one issue, not seven.
    rules = [r._replace(weekday=1) if (r.week or r.year_week) and not (r.weekday or r.day) else r for r in rules]
    numbers = sorted({each.day for each in rules}) if all(each.day for each in rules) else range(1, length + 1)
    return [day for number in numbers if any(each.covers(day := first.replace(day=number)) for each in rules)]


schedule_of = lru_cache(maxsize=256)(Schedule)
