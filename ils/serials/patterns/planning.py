"""Making a pattern from the answers that a librarian gives, and the answers from a pattern."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice, takewhile
from typing import TypeVar

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.serials.patterns.coding import with_numbers, with_occasions
from ils.serials.patterns.designation import Designation, Span
from ils.serials.patterns.pattern import COLUMNS, SEASONS, YEAR_CAPTION, Level, Occasion, Pattern
from ils.serials.patterns.predicting import as_published, issues_from
from ils.serials.patterns.words import read_rules, worded_rules
from schema.terms.catalogue import Frequency
from schema.terms.serials import Chronology

T = TypeVar("T")
Numbers = dict[str, Span]
"""Those of volume, number and part that were given."""
_CAPTIONS = {"volume": "v.", "number": "no.", "part": "pt."}
_DAYS_APART = {Frequency.TWICE_WEEKLY: (0, 3), Frequency.THRICE_WEEKLY: (0, 2, 4)}


@dataclass(frozen=True)
class Plan:
    frequency: Frequency = Frequency.IRREGULAR
    per_volume: int | None = None
    continuous: bool = False
    per_number: int | None = None
    continuous_parts: bool = False
    changes: str = ""
    published: str = ""
    omitted: str = ""
    combined: str = ""
    captions: str = ""
    chronology: Chronology | None = None


def plan_of(pattern: Pattern) -> Plan:
    levels = dict(zip(pattern.columns[1:], pattern.levels[1:], strict=True))
    number, part = (levels.get(name, Level("")) for name in COLUMNS[1:])
    lowest = pattern.levels[-1] if pattern.levels else Level("")
    return Plan(
        frequency=pattern.frequency,
        per_volume=number.units,
        continuous=not number.restarts,
        per_number=part.units,
        continuous_parts=not part.restarts,
        changes=worded_rules((each,) for each in pattern.changes),
        published=worded_rules(((each,) for each in pattern.published), ([n] for n in lowest.published)),
        omitted=worded_rules(((each,) for each in pattern.omitted), ([n] for n in lowest.omitted)),
        combined=worded_rules(pattern.combined, lowest.combined),
        captions=", ".join(level.caption for level in pattern.levels),
        chronology=None if pattern.chronology is _usual_chronology(pattern) else pattern.chronology,
    )


def pattern_of(plan: Plan, numbers: Numbers, dated: date | None) -> Pattern:
    """The first issue's numbers say which levels there are, and its date fills in what the plan leaves open."""
    pattern = Pattern(_levels(plan, numbers), plan.frequency)
    for rule in ("published", "omitted", "combined"):
        rules = _about(rule, lambda rule=rule: read_rules(getattr(plan, rule), combining=rule == "combined"))  # type: ignore[misc]
        pattern = with_occasions(pattern, rule, rules.occasions)
        if rules.numbers and not pattern.levels:
            raise Invalid(_("This title has no numbers; name its issues by their dates."), argument=rule)
        if rules.numbers:
            lowest = with_numbers(pattern.levels[-1], rule, rules.numbers)
            pattern = replace(pattern, levels=(*pattern.levels[:-1], lowest))
    changes = tuple(parts[0] for parts in _about("changes", lambda: read_rules(plan.changes)).occasions)
    if not all(each.month and not any(each[2:]) for each in changes):
        raise Invalid(_("Name months, seasons or days, such as Jan, Jul."), argument="changes")
    pattern = replace(pattern, changes=changes, chronology=plan.chronology or _usual_chronology(pattern))
    return _with_volumes_of_a_year(_pinned(pattern, dated), dated) if dated and pattern.has_dates else pattern


def _about(argument: str, reading: Callable[[], T]) -> T:
    try:
        return reading()
    except Invalid as error:
        raise Invalid(error.message, argument=argument) from None


def _levels(plan: Plan, numbers: Numbers) -> tuple[Level, ...]:
    names = {*numbers, *(("volume", "number") if plan.per_volume else ()), *(("part",) if plan.per_number else ())}
    if "part" in names or not (names or Pattern(frequency=plan.frequency).has_dates):
        names.add("number")
    typed = [caption.strip() for caption in re.sub("[$|‡ǂ]", "", plan.captions).split(",")]
    units = {"number": (plan.per_volume, not plan.continuous), "part": (plan.per_number, not plan.continuous_parts)}
    levels = []
    for place, name in enumerate(name for name in COLUMNS if name in names):
        is_year = name == "volume" and len(names) > 1 and 1800 < numbers.get(name, Span(0, 0)).first < 2200
        caption = "".join(typed[place : place + 1]) or (YEAR_CAPTION if is_year else _CAPTIONS[name])
        levels.append(Level(caption, *units[name]) if place else Level(caption))
    return tuple(levels)


def _usual_chronology(pattern: Pattern) -> Chronology:
    named = (*pattern.published, *pattern.omitted, *(part for parts in pattern.combined for part in parts))
    if any(each.month in SEASONS for each in named):
        return Chronology.SEASON
    if pattern.per_year > 12 or not all(each.is_whole_month for each in pattern.published):
        return Chronology.DAY
    return Chronology.MONTH if pattern.per_year > 1 or len(pattern.published) > 1 else Chronology.YEAR


def _pinned(pattern: Pattern, dated: date) -> Pattern:
    """Say in the pattern what only the first issue's date tells: its weekdays, or its days of the month."""
    if not all(each.is_whole_month for each in pattern.published):
        return pattern
    days: list[Occasion] = []
    if pattern.frequency in _DAYS_APART:
        days = [Occasion(weekday=(dated.weekday() + apart) % 7 + 1) for apart in _DAYS_APART[pattern.frequency]]
    elif pattern.frequency is Frequency.TWICE_MONTHLY and dated.day not in (1, 15):
        days = [Occasion(day=(dated.day - 1) % 15 + later) for later in (1, 16)]
    elif pattern.frequency is Frequency.THRICE_MONTHLY:
        days = [Occasion(day=(dated.day - 1) % 10 + later) for later in (1, 11, 21)]
    elif pattern.per_year <= 12 and dated.day > 28 and pattern.chronology is Chronology.DAY:
        days = [Occasion(day=dated.day)]
    return replace(pattern, published=(*pattern.published, *sorted(days)))


def _with_volumes_of_a_year(pattern: Pattern, dated: date) -> Pattern:
    """A volume whose length is not given lasts a year: by count where that is fixed, else from January."""
    if len(pattern.levels) != 2 or pattern.levels[1].units or pattern.changes or pattern.levels[0].is_year:
        return pattern
    volume, number = pattern.levels
    if pattern.per_year > 12 or not number.restarts:
        return replace(pattern, changes=(Occasion(month=1),))
    first = as_published(pattern, Designation((Span(1, 1), Span(1, 1)), dated))
    a_year_on = (dated.year + 1, dated.month)
    issues = islice(issues_from(pattern, first), 400)
    year = list(takewhile(lambda issue: issue.dated and (issue.dated.year, issue.dated.month) < a_year_on, issues))
    return replace(pattern, levels=(volume, replace(number, units=year[-1].numbers[-1].last)))


def first_issue(pattern: Pattern, numbers: Numbers, dated: date | None) -> Designation:
    """A level for which no number is given starts at 1, or at the year if that is what it counts."""
    spare = [span for name, span in numbers.items() if name not in pattern.columns]
    if len(numbers) == len(pattern.columns):
        numbers = dict(zip(pattern.columns, numbers.values(), strict=True))
    elif spare:
        name = next(name for name in numbers if name not in pattern.columns)
        raise Invalid(_("This title's pattern has no such level of numbering."), argument=name)
    starts = [dated.year if level.is_year and dated else 1 for level in pattern.levels]
    spans = (numbers.get(name) or Span(start, start) for name, start in zip(pattern.columns, starts, strict=True))
    if dated and pattern.chronology is Chronology.SEASON:
        dated = date(dated.year, pattern.month_of(pattern.season_of(dated.month)), 1)
    return as_published(pattern, Designation(tuple(spans), dated))
