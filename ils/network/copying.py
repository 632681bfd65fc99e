"""Copying what a partner's catalogue has, or asking to borrow it."""

from dataclasses import dataclass
from typing import Annotated

from ils.catalogue import store
from ils.catalogue.changes.journal import Outcome, Saved
from ils.catalogue.levels import IMPORTED, level_for
from ils.catalogue.refs import RecordRef
from ils.catalogue.saving import add_record, fields_of, save_record
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Day, Line, Note, Several, Text
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.asking import make_request
from ils.interlibrary.lines import RequestLine
from ils.loans.refs import AnyReaderRef
from ils.marc.classification import Classification, read_classification
from ils.marc.convert import convert
from ils.network.following import Intake, copy_of, follow, own_number
from ils.network.identity import renumbered, with_substance
from ils.network.keepers import KEEPERS
from ils.network.locating import note_holders
from ils.network.partners import Installations
from ils.network.searching import Sighting, Words, found_again
from ils.search.request import By
from schema.catalogue import Record
from schema.readers import Reader
from schema.terms.catalogue import CatalogueFile
from schema.terms.interlibrary import Service

TITLES = CatalogueFile.TITLES
Keys = Annotated[tuple[str, ...], Several(Text(longest=200))]


@dataclass(frozen=True)
class Copied(Saved):
    source: str = ""
    classification: Classification | None = None


def _add_title(work: Work, sighting: Sighting, level: int) -> int:
    [number], source = store.new_record_ids(work, 1), Installations().parse(work, sighting.partner)
    add_record(work, number, renumbered(sighting.marc, str(number), work.library.code or "", source=source.code), level)
    follow(work, source, TITLES, sighting.marc, number)
    return number


def _already_copied(work: Work, sighting: Sighting) -> int | None:
    copied = copy_of(work, Installations().parse(work, sighting.partner), TITLES, sighting.number)
    return own_number(copied) if copied else None


def _copy_title(work: Work, sighting: Sighting, onto: int | None, level: int) -> Saved:
    label = KEEPERS[TITLES].label(sighting.marc)
    if onto:
        record = work.db.get_one(Record, onto)
        if _already_copied(work, sighting) not in (None, onto):
            raise Refused(_("Another record here is a copy of that one already. Merge the two instead."))
        saved = save_record(
            work, record, with_substance(fields_of(work, record), convert(sighting.marc, record.flavour))
        )
        if saved.state is not Outcome.PROPOSED:
            follow(work, Installations().parse(work, sighting.partner), TITLES, sighting.marc, onto)
        return saved
    if number := _already_copied(work, sighting):
        return Saved(number, label, Outcome.UNCHANGED)
    return Saved(_add_title(work, sighting, level), label, Outcome.APPLIED)


def _copy_heading(work: Work, sighting: Sighting, file: CatalogueFile, level: int) -> Saved:
    keeper, source = KEEPERS[file], Installations().parse(work, sighting.partner)
    intake = Intake(work, source, _("Copied from {name}", name=source.name), level)
    intake.take([sighting.marc])
    intake.finish()
    with work.batch():
        number = keeper.same(work, sighting.marc)
        if number is None or keeper.gist(keeper.ours(work, number)[0]) != keeper.gist(sighting.marc):
            raise Refused(_("The file has it in another form, which was kept."))
        follow(work, Installations().parse(work, sighting.partner), file, sighting.marc, number)
    return Saved(number, keeper.label(sighting.marc), Outcome.APPLIED)


@transaction("partner.copy", Access.BATCHES)
def copy_from_partner(
    work: Work,
    query: Words,
    found: str,
    by: By = By.ANY,
    among: CatalogueFile = TITLES,
    onto: RecordRef | None = None,
    confirm: bool = False,
) -> Copied:
    """Copy a partner's record, heading or class, and follow its corrections.

    `found` is the `id` of a hit of that search. `onto` takes its description into a record of ours. `confirm` copies
    a title that the catalogue seems to have.
    """
    level, target = level_for(work, among), onto.id if onto else None
    if onto and among is not TITLES:
        raise Invalid(_("Only a title can be copied onto a record."), argument="onto")
    [sighting] = found_again(work, query, by, among, [found], copying=True)
    if among is not TITLES:
        saved = _copy_heading(work, sighting, among, level)
        return Copied(**vars(saved), source=sighting.partner_name, classification=read_classification(sighting.marc))
    with work.batch():
        twin = work.db.get(Record, sighting.here) if sighting.here else None
        if twin and not (target or confirm or _already_copied(work, sighting)):
            raise NeedsConfirmation(
                _("The catalogue seems to have it: “{title}”.", title=twin.title), argument="confirm"
            )
        saved = _copy_title(work, sighting, target, level)
    return Copied(**vars(saved), source=sighting.partner_name)


@transaction("partner.request", Access.BATCHES)
def request_from_partners(
    work: Work,
    query: Words,
    found: Keys,
    by: By = By.ANY,
    reader: AnyReaderRef | None = None,
    kind: Service | None = None,
    volume: Line = "",
    article: Line = "",
    pages: Line = "",
    needed_by: Day | None = None,
    note: Note = "",
) -> RequestLine:
    """Ask to borrow a title that was found at the partners.

    `found` names its records there. The catalogue gets the record and learns who holds it, so the request needs
    no checking, and its holders head the list of lenders.
    """
    reader_id = reader.id if reader else None
    sightings = found_again(work, query, by, TITLES, found, copying=False)
    with work.batch():
        known = (_already_copied(work, each) or each.here for each in sightings)
        held = next(filter(None, (work.db.get(Record, number) for number in known if number)), None)
        record = held or work.db.get_one(Record, _add_title(work, sightings[0], IMPORTED))
        for sighting in sightings:
            note_holders(work, record, sighting)
        return make_request(
            *(work, "", record, work.db.get(Reader, reader_id) if reader_id else None),
            kind=kind,
            volume=volume,
            article=article,
            pages=pages,
            source=sightings[0].partner_name,
            needed_by=needed_by,
            note=note,
        )
