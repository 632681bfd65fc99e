"""Subscriptions as MARC 21 holdings records: the pattern in 853, and the issues received in 863."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from ils.accounting.refs import SupplierRef
from ils.core.batches import short_batches
from ils.core.errors import IlsError, Invalid
from ils.core.files import replacing
from ils.core.i18n import _
from ils.core.kinds import InputFile, OutputFile
from ils.core.refs import SectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.holdings_fields import is_holdings_record
from ils.marc.reading import MarcFile
from ils.marc.record import Field
from ils.marc.record import Record as MarcRecord
from ils.marc.writing import MarcWriter
from ils.serials.card import Card, State
from ils.serials.correspondence import issn_of
from ils.serials.lines import designation, pattern_problem
from ils.serials.patterns.coding import as_text, read_issue, read_pattern, subfields_of, written_issue
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.pattern import COLUMNS
from ils.serials.patterns.predicting import following
from ils.serials.refs import running
from ils.serials.subscriptions import add_subscription
from schema.catalogue import Record, StandardNumber
from schema.holdings import Item, Section
from schema.loads import RecordOrigin
from schema.people import Partner
from schema.serials import Subscription
from schema.terms.catalogue import Flavour

_FORMATS = {".xml": "marcxml", ".mrk": "mrk", ".json": "json"}
_LEADER = "00000ny  a22000004n 4500"


@dataclass(frozen=True)
class Exchanged:
    file: Path
    subscriptions: int
    notes: tuple[str, ...] = ()


@transaction("subscription.export", Access.READ)
def export_subscriptions(work: Work, file: OutputFile) -> Exchanged:
    """Write the subscriptions as MARC 21 holdings records.

    The file's name gives the format: .xml, .mrk, .json, or else ISO 2709.
    """
    subscriptions = work.db.scalars(running(work)).all()
    with replacing(file) as stream, MarcWriter(stream, _FORMATS.get(file.suffix.lower(), "iso2709")) as writer:
        for each in subscriptions:
            writer.write(MarcRecord(_LEADER, list(_fields(Card(work, each))), Flavour.MARC21))
    return Exchanged(file, len(subscriptions))


def _fields(card: Card) -> Iterator[Field]:
    work, run = card.work, card.item
    known_as = select(RecordOrigin.control_number).where(RecordOrigin.control_number != RecordOrigin.digest)
    yield Field("001", run.barcode)
    yield Field("004", work.db.scalar(known_as.filter_by(record_id=run.record_id)) or str(run.record_id))
    if issn := issn_of(work, run.record):
        yield Field.of("022", "  ", [("a", issn)])
    place = (("b", run.library.code), ("c", run.section and run.section.code), ("h", run.shelfmark), ("p", run.barcode))
    yield Field.of("852", "  ", [(code, str(value)) for code, value in place if value])
    links = {pattern: link for link, pattern in enumerate(card.subscription.patterns, 1)}
    for pattern, link in links.items():
        yield Field.of(
            "853", "20", [("8", str(link)), *(each for each in subfields_of(pattern.text) if each[0] != "8")]
        )
    for place_in_run, receipt in enumerate((each for each in card.regular if each.state is State.RECEIVED), 1):
        values = written_issue(receipt.pattern.text, designation(receipt))
        yield Field.of("863", "41", [("8", f"{links[receipt.pattern]}.{place_in_run}"), *values])
    if run.holdings:
        yield Field.of("866", "41", [("8", "0"), ("a", run.holdings)])


@transaction("subscription.import", Access.BATCHES)
def import_subscriptions(
    work: Work, file: InputFile, section: SectionRef | None = None, supplier: SupplierRef | None = None
) -> Exchanged:
    """Make subscriptions of the MARC 21 records that have a pattern in 853.

    Their titles must be in the catalogue. The issue after the last 863 is expected. A title that the section
    already takes is left alone, so an interrupted load is finished by running it again.
    """
    made, notes, section_id, supplier_id = 0, [], section.id if section else 0, supplier.id if supplier else 0
    with MarcFile(file, flavour=Flavour.MARC21) as read:
        entries = [entry for entry in read if entry.problem or (entry.record and _has_pattern(entry.record))]
    for some in short_batches(work, entries, _("Making subscriptions")):
        with work.batch():
            section, supplier = work.db.get(Section, section_id), work.db.get(Partner, supplier_id)
            for entry in some:
                is_made, remarks = _load(work, entry.record, section, supplier) if entry.record else (False, [])
                made += is_made
                for problem in filter(None, (entry.problem, *remarks)):
                    notes.append(_("Record {position}: {problem}", position=entry.position, problem=problem))
    return Exchanged(file, made, tuple(notes))


def _has_pattern(marc: MarcRecord, tags: Sequence[str] = ("853", "854", "855")) -> bool:
    return any(marc.first(tag) for tag in tags)


def _load(work: Work, marc: MarcRecord, section: Section | None, supplier: Partner | None) -> tuple[bool, list[str]]:
    """Whether a subscription was made of it, and what there is to say."""
    has_extras = _has_pattern(marc, ("854", "855"))
    remarks = [_("Its patterns for supplements and indexes (854, 855) are not loaded.")] if has_extras else []
    if not marc.first("853"):
        return False, remarks
    try:
        with work.db.begin_nested():
            return True, [_subscribe(work, marc, section, supplier), *remarks]
    except IlsError as error:
        return False, [error.message]


def _link(field: Field) -> tuple[int, ...]:
    return tuple(int(part) if part.isdecimal() else 0 for part in field.get("8")[:30].split("."))


def _subscribe(work: Work, marc: MarcRecord, section: Section | None, supplier: Partner | None) -> str:
    """Returns what there is to say of it."""
    record, latest = _title_of(work, marc), max(marc.tagged("853"), key=_link)
    text = as_text(each for each in latest.subfields() if each[0] != "8")
    held = sorted((each for each in marc.tagged("863") if _link(each)[:1] == _link(latest)[:1]), key=_link)
    last, pattern = read_issue(text, held[-1].subfields()) if held else None, read_pattern(text)
    first = following(pattern, last) if last else Designation()
    location = marc.first("852") or Field("852", "")
    shelfmark, statement = " ".join(location.values("hi")), ", ".join(each.get("a") for each in marc.tagged("866"))
    library_id = section.library_id if section else work.actor.library_id
    free = Item.id.not_in(select(Subscription.item_id).where(Subscription.item_id.is_not(None)))
    loaded = select(Item).filter_by(record_id=record.id, library_id=library_id, shelfmark=shelfmark)
    run = work.db.scalar(loaded.where(free, Item.holdings != ""))
    volume, number, part = (dict(zip(pattern.columns, first.numbers, strict=False)).get(name) for name in COLUMNS)
    add_subscription(
        work,
        record,
        section,
        supplier,
        volume=volume,
        number=number,
        part=part,
        date=first.dated,
        pattern=text,
        shelfmark=shelfmark,
        holdings="" if run else statement,
        item=run,
    )
    return pattern_problem(text) or ("" if last else _("No issue can be read in 863. Set the next issue by hand."))


def _title_of(work: Work, marc: MarcRecord) -> Record:
    number = marc.control("004" if is_holdings_record(marc) else "001").strip()
    issn = (marc.first("022") or Field("022", "")).get("a").replace("-", "").strip().upper()
    by_issn = set(work.db.scalars(select(StandardNumber.record_id).filter_by(number=issn)))
    by_number = set(work.db.scalars(select(RecordOrigin.record_id).filter_by(control_number=number)))
    found = by_issn & by_number or by_issn or by_number
    if len(found) != 1:
        message = _("Several titles have the number {number}.") if found else _("The title {number} is not here.")
        raise Invalid(message.format(number=number or issn or "?"))
    return work.db.get_one(Record, found.pop())
