"""The three sequences of a printed catalogue. Titles are numbered, and the other two refer to those numbers."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, orm, select, union

from ils.catalogue.authors.filing import filing_order
from ils.catalogue.showing import CONVERSE
from ils.catalogue.subjects.classes import captions_of
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.shelf_order import shelf_key
from ils.core.work import Work
from ils.printing.documents import Block, Entries, Entry, Heading
from ils.search.sets import IN_STOCK
from schema import authors
from schema.authors import Contribution, HeadingLink, HeadingRelation
from schema.catalogue import Description, FilingTitle, Record, RecordLink, RecordRelation
from schema.holdings import Item
from schema.subjects import ClassNumber, RecordClass
from schema.terms.catalogue import Part, Relation, Scheme, TitleKind

_REFERRED_FROM = (TitleKind.SERIES, TitleKind.PARALLEL, TitleKind.UNIFORM, TitleKind.ORIGINAL)
_MOST_SHELFMARKS = 3
_SEE = "\xa0→\xa0"


class _Title(NamedTuple):
    place: int
    title: str
    filing: str
    author: str
    year: int | None

    def brief(self, *, with_author: bool, after: str = "") -> str:
        text = ". ".join(
            filter(
                None,
                (
                    self.author.rstrip(".") * with_author,
                    self.title.partition(" : ")[0].rstrip("."),
                    str(self.year or ""),
                ),
            )
        )
        return f"{text}{after}{_SEE}{self.place}"


def _by_initial(filed: list[tuple[str, Entry]]) -> Iterator[Block]:
    def initial(pair: tuple[str, Entry]) -> str:
        letter = pair[0][:1]
        return (
            letter.upper() if letter.isascii() and letter.isalpha() else "0–9" if letter < "a" else _("Other scripts")
        )

    for letter, group in groupby(sorted(filed, key=lambda pair: pair[0]), initial):
        yield Heading(letter, minor=True)
        yield Entries([entry for _filing, entry in group], columns=2)


class Sequences:
    def __init__(self, work: Work, chosen: Select[int], copies: ColumnElement[bool]) -> None:
        """`chosen` are the records' ids, and `copies` says whose shelf marks are given."""
        self._work, self._db, self._chosen, self._copies = work, work.db, chosen, copies
        rows = select(Record.id, Record.title, Record.filing, Record.author, Record.year).where(Record.id.in_(chosen))
        ordered = sorted(
            work.db.execute(rows), key=lambda row: (row.filing, fold(row.title), row.author, row.year or 0)
        )
        self.titles = {row.id: _Title(place, *row[1:]) for place, row in enumerate(ordered, 1)}

    def by_title(self) -> Iterator[Block]:
        related, marks, filed = self._related(), self._shelfmarks(), []
        for number, isbd in self._db.execute(
            select(Description.record_id, Description.isbd).where(Description.record_id.in_(self._chosen))
        ):
            title, (paragraph, *notes) = self.titles[number], isbd.split("\n")
            standard = [line for line in notes[-1:] if line.startswith(("ISBN", "ISSN"))]
            text = ". — ".join([paragraph.removesuffix(".") if standard else paragraph, *standard])
            entry = Entry(f"{title.place}.", text or title.title, related[number], ", ".join(marks[number]))
            filed.append((f"{title.filing}\0{title.place:09}", entry))
        return _by_initial(filed + self._references())

    def _related(self) -> dict[int, list[str]]:
        """Series are in the description already, and have entries of their own."""
        found: dict[int, list[str]] = defaultdict(list)
        links = select(RecordRelation.record_id, RecordRelation.kind, RecordLink.title, RecordLink.record_id)
        links = links.join_from(RecordRelation, RecordLink).where(RecordRelation.record_id.in_(self._chosen))
        for number, kind, title, target in self._db.execute(links.where(RecordRelation.kind != Relation.SERIES)):
            if target and (other := self.titles.get(target)):
                own = self.titles[number]
                found[number].append(f"{_(kind.label)}: {other.title}{_SEE}{other.place}")
                found[target].append(f"{_(CONVERSE.get(kind, kind).label)}: {own.title}{_SEE}{own.place}")
            elif title:
                found[number].append(f"{_(kind.label)}: {title}")
        return defaultdict(list, {number: list(dict.fromkeys(lines)) for number, lines in found.items()})

    def _shelfmarks(self) -> dict[int, list[str]]:
        found: dict[int, list[str]] = defaultdict(list)
        marks = select(Item.record_id, Item.shelfmark).distinct().where(Item.record_id.in_(self._chosen), IN_STOCK)
        for number, mark in self._db.execute(marks.where(self._copies, Item.shelfmark != "").order_by(Item.shelfmark)):
            found[number] += [mark] if len(found[number]) < _MOST_SHELFMARKS else []
        return found

    def _references(self) -> list[tuple[str, Entry]]:
        """A series with its volumes in their order, and each other title under which a book may be sought."""
        series = select(RecordRelation.record_id, RecordLink.title, RecordLink.numbering).join_from(
            RecordRelation, RecordLink
        )
        series = series.where(RecordRelation.record_id.in_(self._chosen), RecordRelation.kind == Relation.SERIES)
        numbers = {(number, title): numbering for number, title, numbering in self._db.execute(series)}
        others = select(FilingTitle).where(
            FilingTitle.record_id.in_(self._chosen), FilingTitle.kind.in_(_REFERRED_FROM)
        )
        groups: dict[tuple[str, str, bool], list[FilingTitle]] = defaultdict(list)
        for row in self._db.scalars(others):
            groups[row.filing, fold(row.text), row.kind is TitleKind.SERIES].append(row)
        filed = []
        for (filing, _folded, is_series), rows in groups.items():
            volumes = [(numbers.get((row.record_id, row.text), ""), self.titles[row.record_id]) for row in rows]
            volumes.sort(key=lambda volume: (shelf_key(volume[0]), volume[1].place))
            lines = [f"{part}: " * bool(part) + title.brief(with_author=False) for part, title in volumes]
            filed.append((f"{filing}\0~", Entry(rows[0].text, _("(series)") if is_series else _("see"), lines)))
        return filed

    def by_author(self) -> Iterator[Block]:
        name, other = authors.Heading, orm.aliased(authors.Heading)
        ours = Contribution.record_id.in_(self._chosen)
        works: dict[tuple[int, str, str], list[tuple[_Title, Part]]] = defaultdict(list)
        rows = select(name.id, name.type, name.text, Contribution.record_id, Contribution.part).join(Contribution)
        for number, kind, text, record, part in self._db.execute(rows.where(ours)):
            works[number, filing_order(text, kind), text].append((self.titles[record], part))
        links = select(name.id, name.type, name.text, name.is_reference, other.text).select_from(HeadingRelation)
        links = links.join(HeadingLink).join(name, name.id == HeadingRelation.heading_id)
        links = links.join(other, other.id == HeadingLink.heading_id).order_by(other.filing)
        see: dict[tuple[int, str, str], list[str]] = defaultdict(list)
        for number, kind, text, is_reference, target in self._db.execute(
            links.where(other.id.in_(select(Contribution.heading_id).where(ours)))
        ):
            see[number, filing_order(text, kind), text].append(
                _("see {name}", name=target) if is_reference else _("see also {name}", name=target)
            )
        filed = []
        for key in sorted({*works, *see}):
            lines = [
                title.brief(
                    with_author=False, after="" if part in (Part.AUTHOR, Part.CONTRIBUTOR) else f" ({_(part.label)})"
                )
                for title, part in sorted(set(works[key]))
            ]
            filed.append((key[1], Entry(key[2], "; ".join(see[key]), lines)))
        return _by_initial(filed)

    def by_class(self) -> Iterator[Block]:
        main = select(Record.class_number_id.label("class_id"), Record.id).where(Record.id.in_(self._chosen))
        further = select(RecordClass.class_number_id, RecordClass.record_id).where(
            RecordClass.record_id.in_(self._chosen)
        )
        used = union(main, further).subquery()
        rows = select(ClassNumber.id, ClassNumber.scheme, ClassNumber.number, used.c.id)
        classes: dict[tuple[int, Scheme, str], list[_Title]] = defaultdict(list)
        for number, scheme, text, record in self._db.execute(rows.join(used, used.c.class_id == ClassNumber.id)):
            classes[number, scheme, text].append(self.titles[record])
        captions = captions_of(self._work, [key[0] for key in classes])
        for scheme in Scheme:
            keys = sorted((key for key in classes if key[1] is scheme), key=lambda key: _class_order(scheme, key[2]))
            entries = [
                Entry(
                    key[2],
                    next((c.text for c in captions[key[0]]), ""),
                    [t.brief(with_author=True) for t in sorted(classes[key])],
                )
                for key in keys
            ]
            if entries:
                yield from (Heading(_(scheme.label), minor=True), Entries(entries, columns=2))


def _class_order(scheme: Scheme, number: str) -> str:
    """UDC is a decimal fraction from its first digit: 33 comes after 327."""
    return number.replace(".", "") if scheme is Scheme.UDC else shelf_key(number)
