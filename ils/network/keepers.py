"""How each of the catalogue's three files reads a source's record, compares it with ours, and takes it over."""

from abc import ABC, abstractmethod
from dataclasses import replace

from ils.catalogue import store
from ils.catalogue.authors.exporting import authority_records
from ils.catalogue.authors.links import insert_heading_links
from ils.catalogue.authors.refs import authority_for, headings_named
from ils.catalogue.authors.states import HeadingState, add_heading, write_heading
from ils.catalogue.derived import UNTITLED
from ils.catalogue.levels import IMPORTED
from ils.catalogue.saving import fields_of, write_records
from ils.catalogue.subjects.captions import caption_in, classification_of, reworded, write_caption
from ils.catalogue.subjects.refs import find_class
from ils.core.codes import language_name
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.authority import Authority, read_authority
from ils.marc.classification import Classification, classification_record, read_classification
from ils.marc.convert import convert
from ils.marc.describe import describe
from ils.marc.record import Record as MarcRecord
from ils.network.identity import substance, with_substance
from ils.search.keys import class_key, heading_filing
from schema.authors import Heading
from schema.catalogue import Record
from schema.subjects import ClassCaption
from schema.terms.catalogue import CatalogueFile, ChangeKind, Flavour, HeadingTie

Facts = list[tuple[str, str]]


class Keeper(ABC):
    """`number` is always the id of our own record, heading or caption."""

    column: str
    """That of `CopiedRecord` which holds it."""

    @abstractmethod
    def label(self, marc: MarcRecord) -> str: ...

    @abstractmethod
    def facts(self, marc: MarcRecord) -> Facts: ...

    @abstractmethod
    def gist(self, marc: MarcRecord) -> object:
        """Equal for two records between which nothing was corrected."""

    @abstractmethod
    def ours(self, work: Work, number: int) -> tuple[MarcRecord, int]:
        """With its level."""

    @abstractmethod
    def write(self, work: Work, number: int, marc: MarcRecord) -> None:
        """It keeps its level, and the journal keeps what it was."""

    def same(self, work: Work, marc: MarcRecord) -> int | None:
        """Ours that is the same by its name or number, in a file where those tell."""
        return None


class Titles(Keeper):
    column = "record_id"

    def label(self, marc: MarcRecord) -> str:
        return describe(marc).full_title or _(UNTITLED)

    def facts(self, marc: MarcRecord) -> Facts:
        summary = describe(marc)
        names, subjects = ("\n".join(each.text for each in some) for some in (summary.names, summary.subjects))
        return [(_("Title"), summary.isbd), (_("Authors"), names), (_("Subjects"), subjects)]

    def gist(self, marc: MarcRecord) -> object:
        return sorted(substance(marc).fields, key=lambda field: field.tag)

    def ours(self, work: Work, number: int) -> tuple[MarcRecord, int]:
        record = work.db.get_one(Record, number)
        return fields_of(work, record), record.level

    def write(self, work: Work, number: int, marc: MarcRecord) -> None:
        record = work.db.get_one(Record, number)
        corrected = with_substance(fields_of(work, record), convert(marc, record.flavour))
        store.note_changes(work, ChangeKind.EDIT, [number])
        write_records(work, {number: corrected}, record.level, corrected=record.corrected)


def _authority(marc: MarcRecord) -> Authority:
    authority = read_authority(marc)
    assert authority
    return authority


class Authors(Keeper):
    column = "heading_id"

    def label(self, marc: MarcRecord) -> str:
        return _authority(marc).heading.text

    def facts(self, marc: MarcRecord) -> Facts:
        authority = _authority(marc)
        see_from, see_also = (
            "\n".join(form.text for form in some) for some in (authority.see_from, authority.see_also)
        )
        return [
            (_("Name"), self.label(marc)),
            (_("See from"), see_from),
            (_("See also"), see_also),
            (_("Source"), authority.note),
        ]

    def gist(self, marc: MarcRecord) -> object:
        return self.label(marc)

    def ours(self, work: Work, number: int) -> tuple[MarcRecord, int]:
        return authority_records(work, [number])[number], work.db.get_one(Heading, number).level

    def write(self, work: Work, number: int, marc: MarcRecord) -> None:
        heading, form = work.db.get_one(Heading, number), _authority(marc).heading
        state = replace(HeadingState.of(heading), text=form.text, type=form.type or heading.type)
        write_heading(work, heading, state, heading.level).consequential = True

    def same(self, work: Work, marc: MarcRecord) -> int | None:
        return next((authority_for(work, heading).id for heading in headings_named(work, self.label(marc))), None)


def take_references(work: Work, number: int, before: MarcRecord, after: MarcRecord) -> None:
    """The see-references that a source has added to a name. One that was deleted here stays deleted."""
    heading, had = work.db.get_one(Heading, number), {form.text for form in _authority(before).see_from}
    for text, _named, kind, tie in _authority(after).see_from:
        if kind and text not in had and heading_filing(text) and not headings_named(work, text):
            reference = add_heading(work, HeadingState(text, kind, True, ""), IMPORTED, after.flavour)
            insert_heading_links(
                work, [(reference.id, number, tie if isinstance(tie, HeadingTie) else HeadingTie.VARIANT)]
            )
            heading.changed_at = work.now


def _classification(marc: MarcRecord) -> Classification:
    given = read_classification(marc)
    assert given
    return given


class Captions(Keeper):
    column = "caption_id"

    def label(self, marc: MarcRecord) -> str:
        return " ".join(_classification(marc)[1:3])

    def facts(self, marc: MarcRecord) -> Facts:
        scheme, number, caption, language = _classification(marc)
        spoken = language and language_name(language)
        return [(_("Class number"), f"{number} ({_(scheme.label)})"), (_("Caption"), caption), (_("Language"), spoken)]

    def gist(self, marc: MarcRecord) -> object:
        return _classification(marc)

    def ours(self, work: Work, number: int) -> tuple[MarcRecord, int]:
        caption = work.db.get_one(ClassCaption, number)
        marc = classification_record(
            classification_of(caption), Flavour.MARC21, number="", agency="", entered=work.today
        )
        return marc, caption.level

    def write(self, work: Work, number: int, marc: MarcRecord) -> None:
        caption, given = work.db.get_one(ClassCaption, number), _classification(marc)
        owner = caption.class_number
        if class_key(given.number) != owner.key:
            message = _("Its number is now {number}. Renumber it first, under Class numbers.", number=given.number)
            raise Refused(message)
        write_caption(
            work, owner, reworded(owner, caption, caption.language, given.caption), caption.level
        ).consequential = True

    def same(self, work: Work, marc: MarcRecord) -> int | None:
        given = _classification(marc)
        owner = find_class(work, given.number, given.scheme)
        return caption.id if owner and (caption := caption_in(work, owner, given.language)) else None


KEEPERS: dict[CatalogueFile, Keeper] = {
    CatalogueFile.TITLES: Titles(),
    CatalogueFile.AUTHORS: Authors(),
    CatalogueFile.SUBJECTS: Captions(),
}
