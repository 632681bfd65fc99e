"""Filing the authority and classification records of a load.

A name goes to the author file with its references, a topic, place or genre to the dictionary, and a class to
the file of captions. Every authority record is also kept whole, to go out again as it came.
"""

from collections import defaultdict
from dataclasses import replace

from sqlalchemy import delete, exists, select, update

from ils.catalogue.authorities import headings_for
from ils.catalogue.authors.links import CONVERSE, insert_heading_links
from ils.catalogue.authors.refs import headings_named
from ils.catalogue.authors.states import HeadingState, write_heading
from ils.catalogue.loading.arrival import Arrival, Outcome
from ils.catalogue.subjects.captions import caption_in, class_for, reworded, write_caption
from ils.catalogue.subjects.dictionary import IS_IN_A_CAPTION, descriptors_for, insert_descriptor_links
from ils.catalogue.subjects.refs import find_class
from ils.core.bulk import batched, insert_rows
from ils.core.dependants import is_depended_on
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.authority import Authority, Form, Named, read_authority
from ils.marc.classification import read_classification
from ils.marc.detect import RecordKind, is_deleted
from ils.marc.editing.splicing import is_correction
from ils.marc.flavours import builders
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import SUBDIVISION, Name
from schema.authors import AuthorityRecord, Heading, HeadingLink, HeadingRelation
from schema.catalogue import CatalogueChange
from schema.subjects import Descriptor
from schema.terms.catalogue import DescriptorTie, Flavour, HeadingTie, Part

KINDS = (RecordKind.AUTHORITY, RecordKind.CLASSIFICATION)
_SUBJECTS = (Named.TOPIC, Named.PLACE, Named.GENRE)
Taken = tuple[Arrival, MarcRecord, Authority]


class Filer:
    def __init__(self, work: Work, source: str, level: int) -> None:
        self._work, self._source, self._level = work, source, level
        self._unwritten: set[str] = set()

    def take(self, arrivals: list[Arrival], load_id: int | None) -> None:
        """With no load it is a dry run."""
        held: dict[str, list[AuthorityRecord]] = defaultdict(list)
        for some in batched({arrival.origin.control_number for arrival in arrivals}):
            for row in self._work.db.scalars(select(AuthorityRecord).where(AuthorityRecord.control_number.in_(some))):
                held[row.control_number] += [row] if self._source in ("", row.source) else []
        taken: list[Taken] = []
        for arrival in arrivals:
            assert arrival.marc is not None
            if arrival.kind is RecordKind.CLASSIFICATION:
                self._take_caption(arrival, arrival.marc, writing=load_id is not None)
            elif (authority := read_authority(arrival.marc)) is None or not fold(authority.heading.text):
                arrival.reject(_("This authority record has no heading."))
            elif self._decide(arrival, arrival.marc, authority, held[arrival.origin.control_number], load_id):
                taken.append((arrival, arrival.marc, authority))
        if load_id:
            self._write(taken, load_id)
            self._unwritten.clear()

    def _decide(
        self, arrival: Arrival, marc: MarcRecord, authority: Authority, held: list[AuthorityRecord], load_id: int | None
    ) -> bool:
        """Whether it is to be written. An earlier state of it makes way."""
        agency, _number, digest = arrival.origin
        arrival.outcome = Outcome.UNCHANGED
        if digest in self._unwritten or any(row.digest == digest for row in held):
            return False
        if is_deleted(marc):
            arrival.notes.append(_("Its source marks it as deleted, so it was not filed."))
            return False
        self._unwritten.add(digest)
        own = (row for row in held if (row.source, row.agency) == (self._source, agency) and row.load_id != load_id)
        earlier = next((row for row in own if _is_earlier_state(row, authority)), None)
        heading = self._work.db.get(Heading, earlier.heading_id) if earlier and earlier.heading_id else None
        if heading and (heading.level > self._level or self._is_corrected(heading)):
            arrival.notes.append(_("Not updated: {reason}", reason=_("it has been corrected here.")))
            return False
        arrival.outcome = Outcome.UPDATED if earlier else Outcome.ADDED
        if earlier and load_id:
            held.remove(earlier)
            self._work.db.delete(earlier)
            self._rename(heading, authority.heading)
        return True

    def _is_corrected(self, heading: Heading) -> bool:
        by_hand = (
            CatalogueChange.after.is_not(None),
            CatalogueChange.queue_code.is_(None),
            ~CatalogueChange.consequential,
        )
        return bool(self._work.db.scalar(select(exists().where(CatalogueChange.heading_id == heading.id, *by_hand))))

    def _rename(self, heading: Heading | None, form: Form) -> None:
        if heading and form.type and not headings_named(self._work, form.text):
            state = replace(HeadingState.of(heading), text=form.text, type=form.type)
            write_heading(self._work, heading, state, self._level).consequential = True

    def _write(self, taken: list[Taken], load_id: int) -> None:
        headings = self._file_names([each for each in taken if each[2].heading.type], load_id)
        self._file_subjects([authority for *_rest, authority in taken if authority.heading.named in _SUBJECTS], load_id)
        rows = [
            (headings.get(a.heading.text), str(marc.flavour), arrival.packed, self._source, *arrival.origin, load_id)
            for arrival, marc, a in taken
        ]
        columns = "heading_id flavour fields source agency control_number digest load_id"
        insert_rows(self._work.db, AuthorityRecord, columns, rows)

    def _headings(self, forms: list[tuple[Form, Flavour]], **if_new: object) -> dict[str, int]:
        db = self._work.db
        last = db.scalar(select(Heading.id).order_by(Heading.id.desc()).limit(1)) or 0
        names = [
            (Name(text, kind, Part.AUTHOR, True, builders(flavour).name(text, kind, Part.AUTHOR, main=True)), flavour)
            for (text, _named, kind, _tie), flavour in forms
            if kind and fold(text)
        ]
        found = headings_for(self._work, names, self._level, follow_references=False)
        db.execute(update(Heading).where(Heading.id > last).values(changed_at=self._work.now, **if_new))
        return {text: headed.id for text, headed in found.items()}

    def _file_names(self, taken: list[Taken], load_id: int) -> dict[str, int]:
        """A reference that records already use as a name stays one, linked both ways."""
        db = self._work.db
        kept = [(form, marc.flavour) for _a, marc, each in taken for form in (each.heading, *each.see_also)]
        authorities = self._headings(kept, load_id=load_id)
        own = [authorities[each.heading.text] for *_rest, each in taken]
        for some in batched(own):
            db.execute(
                update(Heading).where(Heading.id.in_(some)).values(is_reference=False, changed_at=self._work.now)
            )
        variants = [(form, marc.flavour) for _a, marc, each in taken for form in each.see_from]
        ids = self._headings(variants, load_id=load_id, is_reference=True) | authorities
        references = {
            number
            for some in batched({*ids.values()})
            for number in db.scalars(select(Heading.id).where(Heading.id.in_(some), Heading.is_reference))
        }
        links = []
        for number, (*_rest, each) in zip(own, taken, strict=True):
            if each.note:
                db.execute(update(Heading).filter_by(id=number, note="").values(note=each.note))
            for forms, usual in ((each.see_from, HeadingTie.VARIANT), (each.see_also, HeadingTie.RELATED)):
                for form in (form for form in forms if form.type and form.text in ids):
                    other, kind = ids[form.text], form.tie if isinstance(form.tie, HeadingTie) else usual
                    links.append((other, number, kind))
                    links += [] if other in references else [(number, other, CONVERSE.get(kind, kind))]
        insert_heading_links(self._work, links)
        return {each.heading.text: number for number, (*_rest, each) in zip(own, taken, strict=True)}

    def _file_subjects(self, authorities: list[Authority], load_id: int) -> None:
        """A string with subdivisions enters the dictionary only if something refers to it."""
        links = [
            (form.text, each.heading.text, kind)
            for each in authorities
            for form, kind in [
                *((form, DescriptorTie.SYNONYM) for form in each.see_from),
                *((form, form.tie) for form in each.see_also if isinstance(form.tie, DescriptorTie)),
            ]
            if fold(form.text)
        ]
        texts = [each.heading.text for each in authorities if SUBDIVISION not in each.heading.text]
        ids = descriptors_for(self._work, texts + [text for link in links for text in link[:2]], load_id)
        insert_descriptor_links(self._work, [(ids[start], ids[end], kind) for start, end, kind in links])

    def _take_caption(self, arrival: Arrival, marc: MarcRecord, *, writing: bool) -> None:
        if (given := read_classification(marc)) is None:
            arrival.reject(_("This classification record lacks its number or its caption."))
            return
        work, owner = self._work, find_class(self._work, given.number, given.scheme)
        held = caption_in(work, owner, given.language) if owner else None
        arrival.outcome = Outcome.UNCHANGED
        if held and held.text != given.caption and held.level > self._level:
            reason = _("it has level {level}, above this load's.", level=held.level)
            arrival.notes.append(_("Not updated: {reason}", reason=reason))
        elif not (held and held.text == given.caption):
            arrival.outcome = Outcome.UPDATED if held else Outcome.ADDED
            if writing:
                owner = owner or class_for(work, given.number, given.scheme)
                state = reworded(owner, held, given.language, given.caption)
                write_caption(work, owner, state, self._level).consequential = True


def _is_earlier_state(row: AuthorityRecord, authority: Authority) -> bool:
    """Not merely another record with the same number: the old heading is like the new, or one of its references."""
    old = read_authority(MarcRecord.unpack(row.fields, row.flavour))
    forms = (authority.heading, *authority.see_from)
    return old is not None and any(is_correction(old.heading.text, form.text) for form in forms)


def unfile(work: Work, load_id: int) -> int:
    """Take out a load's authority records, and the headings and descriptors of theirs that nothing else needs."""
    db = work.db
    records = db.scalars(select(AuthorityRecord.id).filter_by(load_id=load_id)).all()
    db.execute(delete(AuthorityRecord).filter_by(load_id=load_id))
    in_use = (
        is_depended_on(Heading)
        | exists().where(AuthorityRecord.heading_id == Heading.id)
        | exists().where(CatalogueChange.heading_id == Heading.id)
    )
    still_refers = exists().where(
        HeadingRelation.heading_id == Heading.id,
        HeadingLink.relation_id == HeadingRelation.id,
        AuthorityRecord.heading_id == HeadingLink.heading_id,
    )
    db.execute(delete(Heading).where(Heading.load_id == load_id, ~in_use, ~still_refers))
    db.execute(delete(Descriptor).where(Descriptor.load_id == load_id, ~IS_IN_A_CAPTION))
    return len(records)
