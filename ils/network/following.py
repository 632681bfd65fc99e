"""A copy follows its source: a correction there is made here, unless it would undo one of ours."""

from collections.abc import Sequence
from enum import StrEnum

from sqlalchemy import func, select

from ils.catalogue.loading.arrival import arrival_of
from ils.catalogue.loading.loader import Loader, Terms
from ils.core.errors import Invalid, Refused
from ils.core.folding import fold
from ils.core.work import Work
from ils.marc.authority import read_authority
from ils.marc.classification import read_classification
from ils.marc.convert import convert
from ils.marc.detect import RecordKind, kind_of
from ils.marc.reading import Entry
from ils.marc.record import Record as MarcRecord
from ils.network.identity import number_of
from ils.network.keepers import KEEPERS, take_references
from schema.network import CopiedRecord, Installation
from schema.terms.catalogue import CatalogueFile, Flavour
from schema.terms.network import Standing


class Effect(StrEnum):
    NONE = "unchanged"
    ADDED = "added"
    CORRECTED = "corrected"
    DISPUTED = "to_review"
    REMOVED = "removed"
    UNREADABLE = "unreadable"


def file_of(marc: MarcRecord) -> CatalogueFile | None:
    """Where a record would go, if anywhere."""
    kind = kind_of(marc)
    if kind is RecordKind.AUTHORITY:
        authority = read_authority(marc)
        return CatalogueFile.AUTHORS if authority and authority.heading.type and fold(authority.heading.text) else None
    if kind is RecordKind.CLASSIFICATION:
        return CatalogueFile.SUBJECTS if read_classification(marc) else None
    return CatalogueFile.TITLES if kind is RecordKind.BIBLIOGRAPHIC else None


def copy_of(work: Work, source: Installation, file: CatalogueFile, number: str) -> CopiedRecord | None:
    return work.db.scalar(select(CopiedRecord).filter_by(installation_id=source.id, file=file, number=number))


def own_number(copied: CopiedRecord) -> int:
    return int(getattr(copied, KEEPERS[copied.file].column))


def agreed_state(copied: CopiedRecord) -> MarcRecord:
    return MarcRecord.unpack(copied.agreed, copied.flavour)


def offered_state(copied: CopiedRecord) -> MarcRecord | None:
    """It begins with its flavour, which the source may have changed."""
    if copied.offered is None:
        return None
    flavour, _space, packed = copied.offered.partition(" ")
    return MarcRecord.unpack(packed, Flavour(flavour))


def agree(copied: CopiedRecord, marc: MarcRecord) -> None:
    copied.agreed, copied.flavour = marc.pack(), marc.flavour
    copied.offered, copied.withdrawn, copied.disputed_at = None, False, None


def follow(work: Work, source: Installation, file: CatalogueFile, marc: MarcRecord, ours: int) -> CopiedRecord:
    copied = copy_of(work, source, file, number_of(marc))
    copied = copied or CopiedRecord(installation_id=source.id, file=file, number=number_of(marc))
    setattr(copied, KEEPERS[file].column, ours)
    agree(copied, marc)
    work.db.add(copied)
    work.db.flush()
    return copied


def _only_adds_holdings(work: Work, copied: CopiedRecord) -> bool:
    """In a reference base, a record follows the member that first brought it."""
    first = select(func.min(CopiedRecord.id)).filter_by(**{KEEPERS[copied.file].column: own_number(copied)})
    return copied.installation.standing is Standing.MEMBER and work.db.scalar(first) != copied.id


def comparable(marc: MarcRecord, ours: MarcRecord) -> MarcRecord:
    """A title in the flavour of our own record, which may have been there before it was copied onto."""
    return convert(marc, ours.flavour) if kind_of(marc) is RecordKind.BIBLIOGRAPHIC else marc


def take_correction(work: Work, copied: CopiedRecord, theirs: MarcRecord) -> Effect:
    keeper, number, before = KEEPERS[copied.file], own_number(copied), agreed_state(copied)
    if copied.heading_id and theirs != before:
        take_references(work, number, before, theirs)
    if theirs == before or _only_adds_holdings(work, copied):
        agree(copied, theirs)
        return Effect.NONE
    held = keeper.ours(work, number)[0]
    ours, agreed, new = (keeper.gist(comparable(marc, held)) for marc in (held, before, theirs))
    if new in (agreed, ours):
        agree(copied, theirs)
        return Effect.NONE
    if ours == agreed:
        try:
            keeper.write(work, number, theirs)
        except (Refused, Invalid):
            pass  # The new form is another heading's here, or the class has moved: that takes a person.
        else:
            agree(copied, theirs)
            return Effect.CORRECTED
    offered, copied.offered = copied.offered, f"{theirs.flavour} {theirs.pack()}"
    copied.withdrawn, copied.disputed_at = False, copied.disputed_at or work.now
    return Effect.NONE if offered == copied.offered else Effect.DISPUTED


class Intake:
    """A source's records on their way through the catalogue's loader, where the load can be seen and undone."""

    def __init__(self, work: Work, source: Installation, name: str, level: int) -> None:
        terms = Terms(
            name, f"partner:{source.code}", None, level, deletions=False, dry_run=False, mapping=None, match=True
        )
        self._loader = Loader(work, terms)

    def take(self, records: Sequence[MarcRecord]) -> list[int | None]:
        """For each title, the id of the record that it became or was found to be."""
        arrivals = [arrival_of(Entry(place, marc), None) for place, marc in enumerate(records, 1)]
        if arrivals:
            self._loader.take(arrivals)
        return [arrival.target.id if arrival.target else None for arrival in arrivals]

    def finish(self) -> None:
        self._loader.finish()
