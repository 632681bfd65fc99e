"""Which titles a comparison is about. Their matches are looked for in the whole of the other collection."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.summary import ClassNumber, Summary
from ils.search.keys import class_key
from schema.terms.catalogue import AuthorType, Genre, Scheme

_DECIMAL = (Scheme.DEWEY, Scheme.UDC)


@dataclass(frozen=True)
class Scope:
    classes: tuple[str, ...] = ()
    year_from: int | None = None
    year_to: int | None = None
    acquired_from: int | None = None
    acquired_to: int | None = None
    without_conferences: bool = False

    def __post_init__(self) -> None:
        spans = {"year_to": (self.year_from, self.year_to), "acquired_to": (self.acquired_from, self.acquired_to)}
        for argument, (first, last) in spans.items():
            if first and last and first > last:
                raise Invalid(_("The last year comes before the first."), argument=argument)

    @property
    def asks_acquisition(self) -> bool:
        return bool(self.acquired_from or self.acquired_to)

    def admits(self, summary: Summary, acquired: Collection[int]) -> bool:
        """Leaving its class aside."""
        meeting = summary.genre is Genre.CONFERENCE or any(n.type is AuthorType.CONFERENCE for n in summary.names)
        return (
            not (self.without_conferences and meeting)
            and _any_between([summary.year] if summary.year else [], self.year_from, self.year_to)
            and _any_between(acquired, self.acquired_from, self.acquired_to)
        )

    def classed(self, summary: Summary) -> tuple[str, str] | None:
        """The record's class number and the group that it is counted in; None if it is in no class asked for."""
        numbers = sorted(summary.classes, key=lambda each: each.scheme not in _DECIMAL)
        if not self.classes:
            return (numbers[0].number, _main_class(numbers[0])) if numbers else ("", "")
        prefixes = sorted(self.classes, key=len, reverse=True)
        found = ((n.number, p) for n in numbers for p in prefixes if class_key(n.number).startswith(class_key(p)))
        return next(found, None)

    def in_words(self) -> str:
        limits = (
            self.classes and _("classes {classes}", classes=", ".join(self.classes)),
            (self.year_from or self.year_to) and _("published {years}", years=_span(self.year_from, self.year_to)),
            self.asks_acquisition and _("acquired {years}", years=_span(self.acquired_from, self.acquired_to)),
            self.without_conferences and _("without conference proceedings"),
        )
        return "; ".join(limit for limit in limits if isinstance(limit, str))


def _span(first: int | None, last: int | None) -> str:
    return f"{first or '…'}–{last or '…'}"


def _any_between(years: Collection[int], first: int | None, last: int | None) -> bool:
    return not (first or last) or any((first or year) <= year <= (last or year) for year in years)


def _main_class(given: ClassNumber) -> str:
    """`500` in a decimal scheme, and `Q` in that of the Library of Congress."""
    if given.scheme in _DECIMAL and (digit := re.match(r"\d", given.number)):
        return digit[0] + "00"
    return class_key(given.number)[:1] if given.scheme is Scheme.LC else "…"
