"""Filing the authority and classification records of a load.

A name goes to the author file with its references, a topic, place or genre to the dictionary, and a class to
the file of captions. Every authority record is also kept whole, to go out again as it came.
"""

from collections import defaultdict
from dataclasses import replace

from sqlalchemy import exists, select

from ils.catalogue.authors.refs import headings_named
from ils.catalogue.authors.states import HeadingState, write_heading
from ils.catalogue.loading.arrival import Arrival, Outcome
from ils.catalogue.loading.entering import SUBJECTS, Taken, file_names, file_subjects
from ils.catalogue.loading.unfiling import is_in_use, retire, take_out
from ils.catalogue.origins import origin_of
from ils.catalogue.subjects.captions import caption_in, class_for, reworded, write_caption
from ils.catalogue.subjects.refs import find_class
from ils.core.bulk import batched, insert_rows
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.authority import Authority, Form, read_authority
from ils.marc.classification import read_classification
from ils.marc.detect import RecordKind, is_deleted
from ils.marc.editing.splicing import is_correction
from ils.marc.record import Record as MarcRecord
from schema.authors import AuthorityRecord, Heading, RetiredAuthority
from schema.catalogue import CatalogueChange

KINDS = (RecordKind.AUTHORITY, RecordKind.CLASSIFICATION)


class Filer:
    def __init__(self, work: Work, source: str, level: int, *, deletions: bool) -> None:
        self._work, self._source, self._level, self._deletions = work, source, level, deletions
        self._unwritten: set[str] = set()

    def take(self, arrivals: list[Arrival], load_id: int | None) -> int:
        """With no load it is a dry run. Returns how many were deletions that are honoured."""
        held: dict[str, list[AuthorityRecord]] = defaultdict(list)
        for some in batched({arrival.origin.control_number for arrival in arrivals}):
            for row in self._work.db.scalars(select(AuthorityRecord).where(AuthorityRecord.control_number.in_(some))):
                held[row.control_number] += [row] if self._source in ("", row.source) else []
        taken, deleted = list[Taken](), 0
        for arrival in arrivals:
            assert arrival.marc is not None
            if arrival.kind is RecordKind.CLASSIFICATION:
                self._take_caption(arrival, arrival.marc, writing=load_id is not None)
            elif is_deleted(arrival.marc):
                deleted += self._delete(arrival, arrival.marc, held[arrival.origin.control_number], load_id)
            elif (authority := read_authority(arrival.marc)) is None or not fold(authority.heading.text):
                arrival.reject(_("This authority record has no heading."))
            elif self._decide(arrival, authority, held[arrival.origin.control_number], load_id):
                taken.append((arrival, arrival.marc, authority))
        if load_id:
            self._write(taken, load_id)
            self._unwritten.clear()
        return deleted

    def bring_back(self, row: RetiredAuthority) -> None:
        marc = MarcRecord.unpack(row.fields, row.flavour)
        if authority := read_authority(marc):
            heading = self._work.db.get(Heading, row.heading_id) if row.heading_id else None
            if heading and not self._is_protected(heading):
                self._rename(heading, authority.heading)
            arrival = Arrival(0, marc, packed=row.fields, origin=origin_of(marc, row.fields))
            self._write([(arrival, marc, authority)], row.load_id)

    def _delete(self, arrival: Arrival, marc: MarcRecord, held: list[AuthorityRecord], load_id: int | None) -> bool:
        """A deletion may be just a number."""
        work, named, arrival.outcome = self._work, read_authority(marc), Outcome.UNCHANGED
        own = (row for row in held if (row.source, row.agency) == (self._source, arrival.origin.agency))
        named = named if named and fold(named.heading.text) else None
        row = next((row for row in own if named is None or _is_earlier_state(row, named)), None)
        if row is None or (authority := read_authority(MarcRecord.unpack(row.fields, row.flavour))) is None:
            arrival.notes += [] if self._deletions else [_("Its source marks it as deleted, so it was not filed.")]
            return False
        if not self._deletions:
            arrival.notes.append(_("Its source marks it as deleted; it is kept, as deletions were not asked for."))
        elif is_in_use(work, row, authority):
            arrival.notes.append(_("Not deleted: “{name}” is in use.", name=authority.heading.text))
        elif row.heading_id and self._is_protected(work.db.get_one(Heading, row.heading_id)):
            arrival.notes.append(_("Not deleted: {reason}", reason=_("it has been corrected here.")))
        else:
            arrival.outcome = Outcome.UPDATED
            held.remove(row)
            if load_id:
                take_out(work, row, authority, load_id, self._level)
        return arrival.outcome is Outcome.UPDATED

    def _decide(self, arrival: Arrival, authority: Authority, held: list[AuthorityRecord], load_id: int | None) -> bool:
        """Whether it is to be written. An earlier state of it makes way."""
        agency, _number, digest = arrival.origin
        arrival.outcome = Outcome.UNCHANGED
        if digest in self._unwritten or any(row.digest == digest for row in held):
            return False
        self._unwritten.add(digest)
        own = (row for row in held if (row.source, row.agency) == (self._source, agency) and row.load_id != load_id)
        earlier = next((row for row in own if _is_earlier_state(row, authority)), None)
        heading = self._work.db.get(Heading, earlier.heading_id) if earlier and earlier.heading_id else None
        if heading and self._is_protected(heading):
            arrival.notes.append(_("Not updated: {reason}", reason=_("it has been corrected here.")))
            return False
        arrival.outcome = Outcome.UPDATED if earlier else Outcome.ADDED
        if earlier and load_id:
            held.remove(earlier)
            retire(self._work, earlier, load_id, self._level)
            self._rename(heading, authority.heading)
        return True

    def _is_protected(self, heading: Heading) -> bool:
        by_hand = (
            CatalogueChange.after.is_not(None),
            CatalogueChange.queue_code.is_(None),
            ~CatalogueChange.consequential,
        )
        corrected = select(exists().where(CatalogueChange.heading_id == heading.id, *by_hand))
        return heading.level > self._level or bool(self._work.db.scalar(corrected))

    def _rename(self, heading: Heading | None, form: Form) -> None:
        if heading and form.type and not headings_named(self._work, form.text):
            state = replace(HeadingState.of(heading), text=form.text, type=form.type)
            write_heading(self._work, heading, state, self._level).consequential = True

    def _write(self, taken: list[Taken], load_id: int) -> None:
        headings = file_names(self._work, self._level, [each for each in taken if each[2].heading.type], load_id)
        file_subjects(self._work, [each for *_rest, each in taken if each.heading.named in SUBJECTS], load_id)
        rows = [
            (headings.get(a.heading.text), str(marc.flavour), arrival.packed, self._source, *arrival.origin, load_id)
            for arrival, marc, a in taken
        ]
        columns = "heading_id flavour fields source agency control_number digest load_id"
        insert_rows(self._work.db, AuthorityRecord, columns, rows)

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


def refile(work: Work, retired_ids: list[int]) -> None:
    """Bring back the authority records that a load replaced or deleted, once its own have been taken out."""
    retired = select(RetiredAuthority).where(RetiredAuthority.id.in_(retired_ids))
    for row in work.db.scalars(retired.order_by(RetiredAuthority.id)).all():
        Filer(work, row.source, row.level, deletions=False).bring_back(row)
        work.db.delete(row)
