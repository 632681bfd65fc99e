"""What a pattern says: how a title is numbered, and when it appears."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from schema.terms.catalogue import Frequency
from schema.terms.serials import Chronology

SPRING, SUMMER, AUTUMN, WINTER = SEASONS = range(21, 25)
YEAR_CAPTION = "(year)"
COLUMNS = ("volume", "number", "part")
PER_YEAR = {
    Frequency.DAILY: 365,
    Frequency.THRICE_WEEKLY: 156,
    Frequency.TWICE_WEEKLY: 104,
    Frequency.WEEKLY: 52,
    Frequency.THRICE_MONTHLY: 36,
    Frequency.FORTNIGHTLY: 26,
    Frequency.TWICE_MONTHLY: 24,
    Frequency.MONTHLY: 12,
    Frequency.BIMONTHLY: 6,
    Frequency.QUARTERLY: 4,
    Frequency.THRICE_YEARLY: 3,
    Frequency.TWICE_YEARLY: 2,
    Frequency.ANNUAL: 1,
    Frequency.BIENNIAL: 1 / 2,
    Frequency.TRIENNIAL: 1 / 3,
}
_ISSUE_CAPTIONS = ("n", "(n", "iss", "h", "fasc", "#")


class Occasion(NamedTuple):
    """Days that a rule names, such as the second Wednesday of April. What is left at 0 does not matter."""

    month: int = 0
    """From 1 to 12, or one of the `SEASONS`."""
    day: int = 0
    weekday: int = 0
    """1 is Monday."""
    week: int = 0
    """Of the month, counted by the day's own weekday; -1 is the last."""
    year_week: int = 0
    issue: int = 0
    """Only the first, second… issue of the week, month or year that the rest names."""

    @property
    def is_whole_month(self) -> bool:
        return bool(self.month) and not any(self[1:])

    def covers(self, day: date) -> bool:
        """For an occasion whose season has been turned into a month."""
        return (
            self.month in (0, day.month)
            and self.day in (0, day.day)
            and self.weekday in (0, day.isoweekday())
            and (
                not self.week
                or self.week in ((day.day + 6) // 7, (day.day - monthrange(day.year, day.month)[1] - 1) // 7)
            )
            and (not self.year_week or self.year_week == (day.timetuple().tm_yday + 6) // 7)
        )


@dataclass(frozen=True)
class Level:
    caption: str
    units: int | None = None
    """How many make one of the level above."""
    restarts: bool = True
    published: tuple[int, ...] = ()
    omitted: tuple[int, ...] = ()
    combined: tuple[tuple[int, int], ...] = ()

    @property
    def is_year(self) -> bool:
        return self.caption == YEAR_CAPTION


@dataclass(frozen=True)
class Pattern:
    levels: tuple[Level, ...] = ()
    frequency: Frequency = Frequency.IRREGULAR
    chronology: Chronology = Chronology.NONE
    changes: tuple[Occasion, ...] = ()
    """When the first level goes up, whatever the count of issues."""
    published: tuple[Occasion, ...] = ()
    omitted: tuple[Occasion, ...] = ()
    combined: tuple[tuple[Occasion, ...], ...] = ()
    """An empty occasion in a combination stands for the next issue."""
    problem: str = ""
    """The part of its text that could not be understood. Such a pattern predicts no dates."""

    @property
    def has_dates(self) -> bool:
        return self.frequency in PER_YEAR

    @property
    def per_year(self) -> float:
        return PER_YEAR.get(self.frequency, 0)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """What each level is called in an issue's data."""
        if self.levels and len(self.levels) < 3 and self.levels[0].caption.lower().startswith(_ISSUE_CAPTIONS):
            return COLUMNS[1 : 1 + len(self.levels)]
        return COLUMNS[: len(self.levels)]

    @cached_property
    def winter_first(self) -> bool:
        """MARC has no code for this; listing Winter before the other seasons is the custom."""
        seasons = [each.month for each in self.published if each.month in SEASONS]
        return seasons[0] == WINTER if seasons else any(each.month == WINTER for each in self.changes[:1])

    def month_of(self, code: int) -> int:
        """The month by which a season's issue is dated."""
        if code not in SEASONS:
            return code
        return (code - SPRING + 1) % 4 * 3 + 1 if self.winter_first else (code - SPRING + 1) * 3

    def season_of(self, month: int) -> int:
        if self.winter_first:
            return (WINTER, SPRING, SUMMER, AUTUMN)[(month - 1) // 3]
        return SPRING + max(month // 3 - 1, 0)

    def in_months(self, occasion: Occasion) -> Occasion:
        return occasion._replace(month=self.month_of(occasion.month))
