"""Works as UNIMARC authority records, and the field by which their records link to them."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ils.catalogue.exporting import OutputFormat, format_of
from ils.core.errors import Invalid
from ils.core.files import replacing
from ils.core.i18n import _
from ils.marc.convert import convert
from ils.marc.marks import marked
from ils.marc.record import Field
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import SUBDIVISION, Title
from ils.marc.unimarc import building
from ils.marc.writing import MarcWriter
from ils.quality.merging.fields import with_fields
from ils.quality.sources import Described
from ils.quality.works.describing import WorkDescription, describe_work
from schema.terms.catalogue import Flavour

_MARC_FORMATS = (OutputFormat.MARCXML, OutputFormat.ISO2709, OutputFormat.JSON, OutputFormat.MRK)


def _access_point(described: WorkDescription, title: Title) -> list[tuple[str, str]]:
    text = marked(title.text, title.skip)
    return [("a", described.creators[0].text), ("t", text)] if described.creators else [("a", text)]


def _fields(number: str, described: WorkDescription, today: date) -> Iterator[Field]:
    ending = "41" if described.creators else "31"
    yield Field("001", number)
    yield Field.of("100", "  ", [("a", f"{today:%Y%m%d}aundy50      ba0")])
    if described.language:
        yield Field.of("101", "  ", [("a", described.language)])
    if described.year:
        yield Field.of("103", "  ", [("a", f" {described.year:04}     ")])
    yield Field.of("154", "  ", [("a", "xa")])
    yield Field.of("2" + ending, "  ", _access_point(described, described.title))
    yield from (
        building.note(text, tag) for tag, text in (("330", described.summary), ("333", described.audience)) if text
    )
    yield from (Field.of("4" + ending, "  ", _access_point(described, title)) for title in described.variants)
    for name in described.creators:
        named = building.name(name.text, name.type, name.part, main=True)
        yield Field("5" + named.tag[1:], named.data)
    for subject in described.subjects:
        head, *subdivisions = subject.split(SUBDIVISION)
        yield building.subject(head, [("x", text) for text in subdivisions])
    yield building.subject(_(described.genre.label), [], tag="608")
    yield from map(building.class_number, described.classes)


def authority_record(number: str, described: WorkDescription, today: date) -> MarcRecord:
    leader = f"00000nx  {'h' if described.creators else 'f'}2200000   450 "
    return MarcRecord(leader, sorted(_fields(number, described, today), key=lambda field: field.tag), Flavour.UNIMARC)


def linked_record(marc: MarcRecord, number: str, described: WorkDescription) -> MarcRecord:
    """In UNIMARC, with a 579 that names the work."""
    marc = convert(marc, Flavour.UNIMARC)
    unlinked = MarcRecord(marc.leader, [field for field in marc.fields if field.tag != "579"], marc.flavour)
    return with_fields(unlinked, [Field.of("579", "  ", [("3", number), *_access_point(described, described.title)])])


@dataclass(frozen=True)
class WorksWritten:
    file: Path
    works: int
    records: int
    skipped: tuple[str, ...]


def _writer(files: ExitStack, path: Path, argument: str) -> MarcWriter:
    if (kind := format_of(path)) not in _MARC_FORMATS:
        raise Invalid(_("End the file's name with .xml, .mrc, .json or .mrk."), argument=argument)
    return files.enter_context(MarcWriter(files.enter_context(replacing(path)), kind.value))


def write_works(
    works: Iterable[tuple[int, list[Described]]], file: Path, records_file: Path | None, today: date
) -> WorksWritten:
    if records_file and records_file.resolve() == file.resolve():
        raise Invalid(_("The works and their records need two different files."), argument="records_file")
    written, linked, skipped = 0, 0, []
    with ExitStack() as files:
        authorities = _writer(files, file, "file")
        records = _writer(files, records_file, "records_file") if records_file else None
        for work_id, members in works:
            described, number = describe_work(members), f"work{work_id}"
            try:
                authorities.write(authority_record(number, described, today))
                written += 1
                if records:
                    for member in members:
                        records.write(linked_record(member.marc, number, described))
                        linked += 1
            except Invalid as error:
                skipped.append(f"{described.title.text}: {error.message}")
    return WorksWritten(file, written, linked, tuple(skipped))
