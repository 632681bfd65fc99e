"""The issue that follows another."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

from ils.serials.patterns.designation import Designation, Span
from ils.serials.patterns.pattern import Level, Occasion, Pattern
from ils.serials.patterns.schedule import schedule_of


def following(pattern: Pattern, issue: Designation) -> Designation:
    dated = schedule_of(pattern).next_after(issue.dated, issue.until) if issue.dated else None
    return as_published(pattern, Designation(_next_numbers(pattern, issue, dated), dated))


def issues_from(pattern: Pattern, issue: Designation) -> Iterator[Designation]:
    """That issue, and all that follow it."""
    while True:
        yield issue
        issue = following(pattern, issue)


def as_published(pattern: Pattern, issue: Designation) -> Designation:
    """The issue together with those that the pattern combines it with."""
    if issue.numbers:
        level, number = pattern.levels[len(issue.numbers) - 1], issue.numbers[-1]
        last = next((last for first, last in level.combined if first == number.first), number.last)
        issue = issue.with_last(number.first, max(last, number.last))
    until = issue.until or (schedule_of(pattern).combined_until(issue.dated) if issue.dated else None)
    return replace(issue, until=until) if until else spread(pattern, issue)


def spread(pattern: Pattern, issue: Designation) -> Designation:
    """Give a double issue the dates of both its numbers, unless the title's issues are double as a rule."""
    until = issue.dated
    if until is None or not issue.numbers or not pattern.levels:
        return issue
    level, number = pattern.levels[-1], issue.numbers[-1]
    if level.units and level.combined and level.units - sum(b - a for a, b in level.combined) == pattern.per_year:
        return issue
    for _extra in range(min(number.last - number.first, 366)):
        until = schedule_of(pattern).next_after(until) or until
    return replace(issue, until=until if until != issue.dated else None)


def _next_numbers(pattern: Pattern, issue: Designation, dated: date | None) -> tuple[Span, ...]:
    levels, numbers = pattern.levels, [span.last for span in issue.numbers]
    if not numbers or len(numbers) != len(levels):
        return issue.numbers
    by_calendar = _calendar_says(pattern, issue, dated)
    rising = 0 if by_calendar else len(levels) - 1
    while rising > (by_calendar is False) and _is_full(levels[rising], numbers[rising]):
        rising -= 1
    for place, level in enumerate(levels[rising:], rising):
        numbers[place] = _after(level, 0 if place > rising and level.restarts else numbers[place])
    if levels[0].is_year and dated and issue.dated and rising == 0:
        numbers[0] = max(numbers[0], issue.numbers[0].last + dated.year - issue.dated.year)
    return tuple(Span(number, number) for number in numbers)


def _calendar_says(pattern: Pattern, issue: Designation, dated: date | None) -> bool | None:
    """Whether the first level goes up; None where that is left to the count of issues."""
    changes = pattern.changes or ((Occasion(month=1),) if pattern.levels[0].is_year else ())
    if not (changes and dated and issue.dated and len(pattern.levels) > 1):
        return None
    second = pattern.levels[1]
    if second.units and second.restarts and second.units - issue.numbers[1].last >= max(pattern.per_year, 1):
        return False  # a volume that lasts several years
    turns = [each._replace(day=each.day or 1) for each in map(pattern.in_months, changes)]
    passed = (issue.dated + timedelta(days) for days in range(1, (dated - issue.dated).days + 1))
    return any(turn.covers(day) for day in passed for turn in turns)


def _is_full(level: Level, number: int) -> bool:
    if level.published and level.restarts:
        return number >= max(level.published)
    if not level.units:
        return False
    return _after(level, number) > level.units if level.restarts else number % level.units == 0


def _after(level: Level, number: int) -> int:
    listed = [each for each in level.published if each > number]
    return min(listed) if listed else next(each for each in count(number + 1) if each not in level.omitted)
