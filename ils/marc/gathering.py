"""What one pass over a record's fields collects, and the summary that is made of it."""

import re
from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import TypeVar

from ils.marc.marks import split_marked, unmarked
from ils.marc.numbers import as_written, standard_number
from ils.marc.punctuation import shown, trimmed
from ils.marc.record import Field
from ils.marc.summary import ClassNumber, Link, Name, StandardNumber, Summary, Title
from schema.terms.catalogue import NumberKind, Part, Relation, Scheme, TitleKind

T = TypeVar("T")
RECURRING = 8192
"""How many names, subjects or notes are remembered as read: a catalogue repeats them endlessly."""

_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])|^[1-9][0-9]{0,3}$")
_DEWEY = re.compile(r"(?<![0-9.])[0-9]{3}(?:\.(?:[0-9]{3} (?=[0-9]))*[0-9]+)?(?![0-9])")
_NOT_IN_SERIES_KEY = re.compile(r" ?\([^()]*\)$| / .*|\W+")


class Area(IntEnum):
    """The areas of an ISBD paragraph, in their order."""

    TITLE = 0
    EDITION = 1
    MATERIAL = 2
    PUBLICATION = 3
    PHYSICAL = 4
    SERIES = 5


class Gathering:
    """A summary in the making. Its coded data is read first, since titles need the language."""

    __slots__ = (
        "areas",
        "merged_into",
        "number_lines",
        "publication_rank",
        "series",
        "statements",
        "summary",
    )

    def __init__(self, summary: Summary) -> None:
        self.summary = summary
        self.areas = [""] * len(Area)
        self.number_lines: list[str] = []
        self.publication_rank = 0
        self.series: list[Link] = []
        self.statements: list[tuple[Link, bool]] = []
        self.merged_into: list[Link] = []

    def title(self, kind: TitleKind, text: str, indicator: str = " ") -> Title:
        return Title(kind, *split_marked(trimmed(text), self.summary.language, indicator))

    def add_title(self, kind: TitleKind, text: str, indicator: str = " ") -> None:
        self.summary.other_titles.append(self.title(kind, text, indicator))

    def add_abbreviation(self, text: str) -> None:
        self.summary.other_titles.append(Title(TitleKind.ABBREVIATION, unmarked(text)))

    def set_publication(self, area: str, place: str, publisher: str, date: str) -> None:
        summary = self.summary
        self.areas[Area.PUBLICATION] = area
        summary.place, summary.publisher = shown(place), shown(publisher)
        self.offer_year(date or area.partition(",")[2])  # brief records may have the whole imprint in one subfield

    def offer_year(self, date: str) -> None:
        if self.summary.year is None and (year := _YEAR.search(shown(date))):
            self.summary.year = int(year[0])

    def add_number(self, kind: NumberKind, text: str, *, cancelled: bool = False) -> None:
        number = standard_number(kind, text)
        if number is None:
            return
        self.summary.numbers.append(StandardNumber(kind, number.number, False) if cancelled else number)
        if not cancelled:
            self.number_lines.append(f"{kind.upper()} {as_written(kind, text)}")

    def add_class(self, scheme: Scheme, text: str) -> None:
        number = unmarked(text)
        if scheme is Scheme.DEWEY:
            number = number.replace("/", "").replace("'", "").replace("′", "")
            if dewey := _DEWEY.search(number):
                number = dewey[0].replace(" ", "")
            elif not number[:1].isdigit():  # [Fic], B, E
                return
        if number:
            self.summary.classes.append(ClassNumber(scheme, number))

    def add_link(self, link: Link) -> None:
        if not (link.title or link.control_number or link.standard_number):
            return
        if link.relation is Relation.SERIES:
            self.series.append(link)
        elif link.relation is Relation.MERGED_INTO:
            self.merged_into.append(link)
        else:
            self.summary.links.append(link)
            if link.relation is Relation.TRANSLATION_OF:
                self.summary.other_titles.append(Title(TitleKind.ORIGINAL, link.title, link.skip))

    def add_series_statement(self, area: str, link: Link, *, traced: bool) -> None:
        """A series as the item names it. `traced` says that another field gives its established form."""
        if area := shown(area):
            area = area if area[0] == "(" and area[-1] == ")" else f"({area})"
            self.areas[Area.SERIES] = f"{self.areas[Area.SERIES]} {area}".lstrip()
        if link.title:
            self.statements.append((link, traced))

    def finish(self) -> Summary:
        summary = self.summary
        if self.statements:
            self._match_series()
        if self.merged_into:  # the last names the result; those before it, the other titles that merged
            *partners, result = self.merged_into
            summary.links += [*(link._replace(relation=Relation.RELATED) for link in partners), result]
        summary.links = _distinct(self.series, _series_identity) + _distinct(summary.links, lambda link: link)
        own = summary.title.text.casefold()
        summary.other_titles = _distinct(
            [
                title
                for title in summary.other_titles
                if title.text and (title.kind is not TitleKind.VARIANT or title.text.casefold() != own)
            ],
            lambda title: (title.kind, title.text.casefold()),
        )
        if len(summary.names) > 1:
            summary.names = _distinct_names(summary.names)
        summary.subjects = _distinct(summary.subjects, lambda subject: subject.text.casefold())
        summary.classes = _distinct(summary.classes, lambda number: number)
        if len(summary.numbers) > 1:
            valid_first = sorted(summary.numbers, key=lambda number: not number.valid)
            summary.numbers = _distinct(valid_first, lambda number: number[:2])
        summary.notes = list(dict.fromkeys(summary.notes))
        lines = [_paragraph(self.areas), *summary.notes, ". — ".join(dict.fromkeys(self.number_lines))]
        summary.isbd = "\n".join(filter(None, lines))
        return summary

    def _match_series(self) -> None:
        """Give each statement to the established series that it stands for, or make it a series itself."""
        unclaimed = {at: _series_key(series) for at, series in enumerate(self.series)}
        unmatched = []
        for link, traced in self.statements:
            key = _series_key(link) if unclaimed else ""
            at = next((at for at, established in unclaimed.items() if established == key), None)
            if at is None:
                unmatched.append((link, traced))
            else:
                del unclaimed[at]
                self._complete_series(at, link)
        left = iter(unclaimed)
        for link, traced in unmatched:
            if traced and (at := next(left, None)) is not None:
                self._complete_series(at, link)
            else:
                self.series.append(link)

    def _complete_series(self, at: int, statement: Link) -> None:
        series = self.series[at]
        title, skip = (series if series.title else statement)[1:3]
        self.series[at] = Link(
            Relation.SERIES,
            title,
            skip,
            series.numbering or statement.numbering,
            series.control_number,
            series.standard_number or statement.standard_number,
        )
        if statement.title.casefold() != title.casefold():
            self.summary.other_titles.append(Title(TitleKind.SERIES, statement.title, statement.skip))


Reader = Callable[[Gathering, Field], None]


def coded_year(digits: str) -> int | None:
    return int(digits) if len(digits) == 4 and digits.isdecimal() and "1000" <= digits < "2200" else None


def linked_number(issn: str, isbn: str) -> str:
    """The normalised number by which a link names its target."""
    number = standard_number(NumberKind.ISSN, issn) if issn else None
    if number and len(number.number) == 8:
        return number.number
    number = standard_number(NumberKind.ISBN, isbn or issn) if isbn or issn else None
    return number.number if number and len(number.number) > 8 else ""


def _paragraph(areas: Iterable[str]) -> str:
    text = ""
    for area in areas:
        if area and (area := shown(area)):
            text = f"{text}{' — ' if text[-1] == '.' else '. — '}{area}" if text else area
    return text


def _series_key(link: Link) -> str:
    return _NOT_IN_SERIES_KEY.sub("", link.title[link.skip :].casefold())


def _series_identity(link: Link) -> object:
    return link.title.casefold() or link.control_number, "".join(filter(str.isdigit, link.numbering))


def _distinct(items: list[T], key: Callable[[T], object]) -> list[T]:
    if len(items) < 2:
        return items
    kept: dict[object, T] = {}
    for item in items:
        kept.setdefault(key(item), item)
    return list(kept.values())


def _distinct_names(names: list[Name]) -> list[Name]:
    """Each name once, with the most telling of its parts; one main author at most, and that one first."""
    kept: dict[str, Name] = {}
    for name in sorted(names, key=lambda name: not name.main):
        key = name.text.casefold()
        if (known := kept.get(key)) is None:
            kept[key] = name._replace(main=False) if name.main and kept else name
        elif known.part is Part.CONTRIBUTOR:
            kept[key] = known._replace(part=name.part)
    return list(kept.values())
