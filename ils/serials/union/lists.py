"""The union list as it is printed, in each of its arrangements."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

from sqlalchemy import select

from ils.core.codes import country_name, language_name
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.refs import AnyLibraryRef
from ils.core.shelf_order import shelf_key
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.summary import SUBDIVISION
from ils.printing.documents import Block, Column, Entries, Entry, Heading, Listing, Paragraph, Table
from ils.printing.queue import queue_document
from ils.serials.union.titles import SerialLine, serial_lines, serials_in_order
from schema.people import Partner
from schema.terms.serials import Arrangement

Headings = tuple[str, str]
"""A heading and, if there is one, the lesser heading under it."""


@dataclass(frozen=True)
class UnionList:
    titles: int
    runs: int
    unclear: tuple[str, ...]
    """The statements that are printed as they stand, but cannot answer “who holds”."""
    documents: tuple[int, ...]


@transaction("serial.union", Access.BATCHES)
def print_union_list(
    work: Work, by: Arrangement = Arrangement.TITLE, library: AnyLibraryRef | None = None, held: bool = False
) -> UnionList:
    """Print the union list of serials, or one library's own.

    `held` leaves out the titles of which no library has a run.
    """
    serials = serial_lines(work, serials_in_order(work, library, held=held), library)
    blocks = list(_lexicon(serials) if by is Arrangement.ABBREVIATION else _arranged(serials, by))
    runs = [(serial, run) for serial in serials for run in serial.runs]
    if by is not Arrangement.ABBREVIATION and not library:
        blocks += _key_to_sigla(work, {run.library for _serial, run in runs})
    subtitle = " · ".join(filter(None, (library.name if library else "", _(by.label))))
    listing = Listing(_("Union list of serials"), blocks or [Paragraph(_("There are no such titles."))], subtitle)
    with work.batch():
        document = queue_document(work, listing)
    unclear = tuple(f"{serial.title} · {run.library} · {run.holdings}" for serial, run in runs if run.problem)
    return UnionList(len(serials), len(runs), unclear, (document,))


def _by_letter(serial: SerialLine) -> list[Headings]:
    letter = serial.filing[:1].upper()
    return [("0-9" if letter.isdigit() else letter if letter < "\u0590" else "…", "")]


def _by_subject(serial: SerialLine) -> list[Headings]:
    code, subjects = serial.particulars.subject_code, serial.particulars.subjects
    return [(each, "") for each in ([code] if code else {s.partition(SUBDIVISION)[0] for s in subjects} or [""])]


def _by_place(serial: SerialLine) -> list[Headings]:
    return [(country_name(serial.particulars.country), serial.particulars.place.strip("[]?"))]


_HEADINGS: dict[Arrangement, Callable[[SerialLine], list[Headings]]] = {
    Arrangement.TITLE: _by_letter,
    Arrangement.SUBJECT: _by_subject,
    Arrangement.PLACE: _by_place,
    Arrangement.BODY: lambda serial: [(serial.particulars.body, "")] if serial.particulars.body else [],
}


def _arranged(serials: list[SerialLine], by: Arrangement) -> Iterator[Block]:
    def order(filed: tuple[Headings, SerialLine]) -> tuple[bool, str, bool, str]:
        heading, lesser = filed[0]
        return (
            not fold(heading),
            shelf_key(heading) if by is Arrangement.SUBJECT else fold(heading),
            not lesser,
            fold(lesser),
        )

    filed = sorted(((headings, serial) for serial in serials for headings in _HEADINGS[by](serial)), key=order)
    last = None
    for place, group in groupby(filed, order):
        under = list(group)
        heading, lesser = under[0][0]
        if place[:2] != last:
            yield Heading(heading or _("Not stated"), minor=by is Arrangement.BODY)
        if by is Arrangement.PLACE:
            yield Heading(lesser or _("Town not stated"), minor=True)
        last = place[:2]
        yield Entries([_entry(serial, in_full=by is Arrangement.TITLE) for _headings, serial in under], columns=2)


def _entry(serial: SerialLine, *, in_full: bool) -> Entry:
    facts = serial.particulars
    runs = [
        " · ".join(filter(None, (run.library, run.shelfmark, run.holdings or _("on subscription"))))
        for run in serial.runs
    ]
    if not in_full:
        return Entry(serial.title, facts.dates, runs)
    languages = ", ".join(map(language_name, facts.languages)) if facts.summaries or facts.languages[1:] else ""
    areas = (
        facts.body,
        ", ".join(filter(None, (" : ".join(filter(None, (facts.place, facts.publisher))), facts.dates))),
        f"{facts.height} cm" if facts.height else "",
        languages,
        facts.summaries and _("Summaries in {languages}", languages=", ".join(map(language_name, facts.summaries))),
        facts.issn and f"ISSN {facts.issn}",
        facts.coden and f"CODEN {facts.coden}",
        " = ".join(facts.abbreviations),
    )
    history = [
        f"{_(relation.label)}: " + "; ".join(f"{tie.title} ({tie.dates})" if tie.dates else tie.title for tie in ties)
        for relation, ties in groupby(serial.ties, lambda tie: tie.relation)
    ]
    return Entry(serial.title, " ".join(f"— {area}" for area in areas if area), history + runs)


def _lexicon(serials: list[SerialLine]) -> Iterator[Block]:
    """Each abbreviation, with the preferred one where that is another."""
    rows = [
        [abbreviation, serial.title, serial.particulars.abbreviations[0] if place else ""]
        for serial in serials
        for place, abbreviation in enumerate(serial.particulars.abbreviations)
    ]
    if rows:
        columns = [Column(_("Abbreviation")), Column(_("Title")), Column(_("Preferred form"))]
        yield Table(columns, sorted(rows, key=lambda row: fold(row[0])))


def _key_to_sigla(work: Work, sigla: set[str]) -> list[Block]:
    libraries = work.db.scalars(select(Partner).where(Partner.code.is_not(None)).order_by(Partner.code))
    key = [Entry(each.code or "", each.name, each.address.splitlines()) for each in libraries if each.code in sigla]
    return [Heading(_("Libraries")), Entries(key, columns=2)] if key else []
