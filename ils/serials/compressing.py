"""The holdings statement that check-in adds up to, punctuated as in Z39.71."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ils.serials.lines import designation
from ils.serials.patterns.coding import read_pattern
from ils.serials.patterns.designation import Designation, Span
from ils.serials.patterns.pattern import Pattern
from ils.serials.patterns.predicting import following
from ils.serials.patterns.words import captioned, worded_date
from schema.serials import IssueReceipt
from schema.terms.serials import ReceiptState

_OPEN_END = re.compile(r"(?<!\s)\s*-[\s.…]*$")


class Entry(NamedTuple):
    state: ReceiptState
    pattern: Pattern
    issue: Designation
    year: int | None


def entry_of(receipt: IssueReceipt) -> Entry:
    return Entry(receipt.state, read_pattern(receipt.pattern.text), designation(receipt), receipt.issue.year)


def compress(entries: Sequence[Entry], *, living: bool, earlier: str = "") -> str:
    """A comma marks a gap, and a semicolon issues that were never published.

    An `earlier` statement that ends in a hyphen runs on into the first entry.
    """
    settled = [entry for entry in entries if entry.state is not ReceiptState.EXPECTED]
    runs_on = bool(_OPEN_END.search(earlier))
    groups = [list(group) for _held, group in groupby(settled, lambda entry: entry.state is ReceiptState.RECEIVED)]
    statement, mark = _OPEN_END.sub("-", earlier), ", "
    if runs_on and entries and not (groups[0][0].state is ReceiptState.RECEIVED if groups else living):
        statement, runs_on = statement + _before(entries[0]), False
    for group in groups:
        first, last = group[0], group[-1]
        if first.state is not ReceiptState.RECEIVED:
            mark = "; " if all(entry.state is ReceiptState.NOT_PUBLISHED for entry in group) else ", "
            continue
        is_open = living and group is groups[-1]
        if runs_on:
            statement, runs_on = statement + ("" if is_open else _named(last, 1, _closes_volume(last))), False
        else:
            statement += (mark if statement else "") + _range(first, last, is_open=is_open)
    return statement


def _range(first: Entry, last: Entry, *, is_open: bool) -> str:
    opens = all(span.first == 1 for span in first.issue.numbers[1:])
    if is_open:
        return f"{_named(first, 0, opens)}-"
    whole = opens and _closes_volume(last)
    if first is last and not whole:
        return _named(first, None, whole=False)
    start, end = _named(first, 0, whole), _named(last, 1, whole)
    return start if start == end else f"{start}-{end}"


def _closes_volume(entry: Entry) -> bool:
    return following(entry.pattern, entry.issue).numbers[:1] != entry.issue.numbers[:1]


def _named(entry: Entry, end: int | None, whole: bool) -> str:
    """`end` says which number of a combined issue to give; `whole` leaves out all but the volume."""
    pattern, issue = entry.pattern, entry.issue
    if not issue.numbers:
        return worded_date(pattern, issue)
    spans = tuple(span if end is None else Span(span[end], span[end]) for span in issue.numbers)
    numbers = ":".join(captioned(pattern, Designation(spans[:1] if whole else spans)))
    year = issue.until.year if end and issue.until else entry.year
    return f"{numbers} ({year})" if year and not pattern.levels[0].is_year else numbers


def _before(entry: Entry) -> str:
    """The last issue held before check-in began, as far as that can be told."""
    numbers, dated = entry.issue.numbers, entry.issue.dated
    if not numbers:
        return str(dated.year - (dated.month == 1)) if dated else "?"
    new_volume = len(numbers) > 1 and numbers[-1].first == 1
    kept = numbers[:1] if new_volume else numbers
    previous = Designation(kept).with_last(kept[-1].first - 1, kept[-1].first - 1)
    year = dated.year - (dated.month * entry.pattern.per_year <= 12) if dated else entry.year
    return _named(entry._replace(issue=previous, year=year), None, whole=False)
