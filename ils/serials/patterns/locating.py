"""Where an issue that has come falls among those predicted."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ils.serials.patterns.designation import Designation, Span
from ils.serials.patterns.pattern import Pattern
from ils.serials.patterns.predicting import following, issues_from, spread
from ils.serials.patterns.schedule import schedule_of

FURTHEST = 1000


class Reached(NamedTuple):
    skipped: list[Designation]
    issue: Designation
    """With the predicted date, if it came without one."""


def reach(pattern: Pattern, expected: Designation, came: Designation) -> Reached | None:
    """For an issue that is not before the expected one. None if the pattern does not lead to it."""
    start, skipped, predicted = came.places(pattern)[0], list[Designation](), expected
    while predicted.places(pattern)[1] < start:
        if len(skipped) >= FURTHEST:
            return None
        if (opening := _opening_of_unpredictable_volume(pattern, predicted, came)) is not None:
            predicted = opening
            continue
        skipped.append(predicted)
        predicted = following(pattern, predicted)
    if predicted.places(pattern)[0] > start and skipped:  # a number that the pattern does not have
        predicted = skipped[-1]
    elif before := remainders(pattern, predicted, came)[0]:
        skipped.append(before)
    return Reached(skipped, dated_like(pattern, came, predicted))


def _opening_of_unpredictable_volume(pattern: Pattern, predicted: Designation, came: Designation) -> Designation | None:
    """Where nothing says how long a volume is, the first issue of a new one shows that the old has ended."""
    for place, level in enumerate(pattern.levels[1 : len(came.numbers)], 1):
        by_calendar = place == 1 and predicted.dated and (pattern.changes or pattern.levels[0].is_year)
        if predicted.numbers[place - 1].last < came.numbers[place - 1].first and not (level.units or by_calendar):
            lower = zip(pattern.levels[place:], predicted.numbers[place:], strict=True)
            opening = (Span(1, 1) if each.restarts else span for each, span in lower)
            return replace(predicted, numbers=(*came.numbers[:place], *opening))
    return None


def dated_like(pattern: Pattern, came: Designation, predicted: Designation) -> Designation:
    if came.dated is None and came.numbers == predicted.numbers:
        return predicted
    if came.dated is None and came.numbers:
        behind = came.numbers[-1].first - predicted.numbers[-1].first if came.overlaps(predicted, pattern) else 0
        dated = predicted.dated
        for _step in range(min(behind, FURTHEST)):
            dated = dated and schedule_of(pattern).next_after(dated)
        came = replace(came, dated=dated)
    if came.until is None and came.dated and came.dated == predicted.dated and came.numbers == predicted.numbers:
        return predicted
    return came if came.until else spread(pattern, came)


def remainders(pattern: Pattern, whole: Designation, came: Designation) -> tuple[Designation | None, ...]:
    """What is left of a combined issue before and after a part of it that came alone."""
    if not whole.numbers or whole.numbers[:-1] != came.numbers[:-1] or not whole.overlaps(came, pattern):
        return None, None
    (first, last), part = whole.numbers[-1], came.numbers[-1]
    spans = ((first, part.first - 1), (part.last + 1, last))
    parts = (Designation(whole.with_last(*span).numbers) if span[0] <= span[1] else None for span in spans)
    return tuple(part and dated_like(pattern, part, whole) for part in parts)


def in_full(pattern: Pattern, expected: Designation, lower: tuple[Span, ...]) -> tuple[Span, ...]:
    """Numbers given without their volume belong to the expected one, unless they run on into a later."""
    known = len(pattern.levels) - len(lower)
    if not pattern.levels[known].restarts:
        for issue in islice(issues_from(pattern, expected), FURTHEST):
            if issue.numbers[known].last >= lower[0].first:
                return (*issue.numbers[:known], *lower)
    return (*expected.numbers[:known], *lower)
