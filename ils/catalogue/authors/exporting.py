"""The author file as MARC authority records."""

from collections.abc import Iterator, Sequence
from datetime import date

from sqlalchemy import select

from ils.catalogue.authors.listing import linked_names
from ils.catalogue.describing import HOUSE_FLAVOUR
from ils.catalogue.exporting import Exported, OutputFormat, format_of
from ils.core.bulk import batched
from ils.core.errors import Invalid
from ils.core.files import replacing
from ils.core.i18n import _, ngettext
from ils.core.kinds import OutputFile
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.authority import Authority, Form, authority_record, brought_up_to_date, read_authority
from ils.marc.record import Record as MarcRecord
from ils.marc.writing import MarcWriter
from schema.authors import AuthorityRecord, Heading
from schema.terms.catalogue import Flavour

_MARC_FORMATS = (OutputFormat.MARCXML, OutputFormat.ISO2709, OutputFormat.JSON, OutputFormat.MRK)


def authority_records(work: Work, heading_ids: Sequence[int], flavour: Flavour | None = None) -> dict[int, MarcRecord]:
    """One that was loaded goes out with all its fields, unless it must change flavour."""
    links, house, code = linked_names(work, heading_ids), HOUSE_FLAVOUR.get(work), work.library.code or ""
    named = {*heading_ids, *(link.id for each in links.values() for link in each)}
    headings = {
        h.id: h for some in batched(named) for h in work.db.scalars(select(Heading).where(Heading.id.in_(some)))
    }
    stored = (
        select(AuthorityRecord).where(AuthorityRecord.heading_id.in_(heading_ids)).order_by(AuthorityRecord.id.desc())
    )
    loaded = {row.heading_id: MarcRecord.unpack(row.fields, row.flavour) for row in work.db.scalars(stored)}
    records = {}
    for heading in (headings[number] for number in heading_ids):
        forms = [(k.reference, Form(k.text, type=headings[k.id].type, tie=k.kind)) for k in links[heading.id]]
        see_from, see_also = ([form for is_reference, form in forms if is_reference is see] for see in (True, False))
        authority = Authority(Form(heading.text, type=heading.type), see_from, see_also, heading.note)
        held = loaded.get(heading.id)
        if held and flavour in (None, held.flavour):
            records[heading.id] = brought_up_to_date(held, authority)
        else:
            origin = {"number": f"a{heading.id}", "agency": code}
            records[heading.id] = authority_record(authority, flavour or house, **origin, entered=heading.entered_on)
    return records


def _converted(row: AuthorityRecord, flavour: Flavour | None, today: date) -> MarcRecord:
    record = MarcRecord.unpack(row.fields, row.flavour)
    if flavour in (None, row.flavour) or not (authority := read_authority(record)):
        return record
    assert flavour is not None
    return authority_record(authority, flavour, number=record.control("001"), agency=row.agency, entered=today)


def _all_records(work: Work, flavour: Flavour | None) -> Iterator[MarcRecord]:
    """The names; then the subjects and titles that were loaded, and the homonyms of a name."""
    names = work.db.scalars(select(Heading.id).where(~Heading.is_reference).order_by(Heading.id)).all()
    for some in batched(names, 500):
        yield from authority_records(work, some, flavour).values()
    seen: set[int | None] = set()
    others = []
    for number, heading in work.db.execute(
        select(AuthorityRecord.id, AuthorityRecord.heading_id).order_by(AuthorityRecord.id)
    ):
        if heading is None or heading in seen:
            others.append(number)
        seen.add(heading)
    for some in batched(others, 500):
        rows = select(AuthorityRecord).where(AuthorityRecord.id.in_(some)).order_by(AuthorityRecord.id)
        yield from (_converted(row, flavour, work.today) for row in work.db.scalars(rows).all())


@transaction("heading.export", Access.READ)
def export_headings(
    work: Work,
    file: OutputFile,
    format: OutputFormat | None = None,  # noqa: A002 (the name that scripts use)
    flavour: Flavour | None = None,
) -> Exported:
    """Write the author file as MARC authority records.

    See-references go inside their authority's record. Subject and title authorities that were loaded go too.
    """
    kind = format or format_of(file)
    if kind not in _MARC_FORMATS:
        message = _("Authority records are written as one of: {formats}.", formats=", ".join(_MARC_FORMATS))
        raise Invalid(message, argument="format" if format else "file")
    written, skipped = 0, []
    with replacing(file) as stream, MarcWriter(stream, kind.value) as writer:
        for record in _all_records(work, flavour):
            try:
                writer.write(record)
                written += 1
            except Invalid as error:
                skipped.append(_("Record {id}: {why}", id=record.control("001"), why=error.message))
            if written % 500 == 0:
                work.progress(ngettext("{count} record written", "{count} records written", written))
    return Exported(file, kind, written, tuple(skipped))
