"""A record of a file on its way into the catalogue."""

from dataclasses import dataclass, field
from enum import StrEnum

from ils.catalogue.derived import Derived, derive
from ils.catalogue.loading.twins import Twin
from ils.catalogue.origins import Origin, origin_of
from ils.core.i18n import _
from ils.marc.copies import Copy, CopyMapping, copies_of
from ils.marc.detect import RecordKind, is_deleted, kind_of
from ils.marc.reading import Entry
from ils.marc.record import Record as MarcRecord
from ils.marc.writing import to_mrk


class Outcome(StrEnum):
    ADDED = "added"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    REJECTED = "rejected"


@dataclass(slots=True)
class Target:
    """A record of the catalogue; it has no id until it is written, and in a dry run never gets one."""

    id: int | None = None


@dataclass(slots=True)
class Arrival:
    position: int
    opened: MarcRecord | None
    """Its fields, until it is prepared. A batch that kept them all would outgrow the processor's cache."""
    kind: RecordKind | None = None
    packed: str = ""
    origin: Origin = field(default=Origin("", "", ""))
    copies: list[Copy] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    raw: bytes = b""
    outcome: Outcome | None = None
    target: Target | None = None
    twin: Twin | None = None
    follows: "Arrival | None" = None
    """The earlier arrival that is its twin."""
    is_deleted: bool = False
    _derived: Derived | None = None

    @property
    def marc(self) -> MarcRecord | None:
        return self._derived.marc if self._derived else self.opened

    @property
    def derived(self) -> Derived:
        return self._derived or self.prepare()

    def prepare(self) -> Derived:
        """Most of a record's cost: spared if it is here already, and otherwise paid before taking the lock."""
        if self._derived is None:
            assert self.opened is not None
            self._derived, self.opened = derive(self.opened, self.packed), None
        return self._derived

    @property
    def is_readable(self) -> bool:
        return bool(self._derived or self.opened)

    @property
    def is_prepared(self) -> bool:
        return self._derived is not None

    @property
    def is_holdings(self) -> bool:
        return self.kind is RecordKind.HOLDINGS

    @property
    def title(self) -> str:
        return self.derived.title if self.kind is RecordKind.BIBLIOGRAPHIC else ""

    def reject(self, reason: str) -> None:
        self.outcome, self.notes = Outcome.REJECTED, [reason]
        if self.marc:
            self.raw = to_mrk(self.marc).encode() + b"\n"


def arrival_of(entry: Entry, mapping: CopyMapping | None) -> Arrival:
    marc = entry.record
    if marc is None:
        return Arrival(entry.position, None, notes=[entry.problem], raw=entry.raw, outcome=Outcome.REJECTED)
    kind, packed = kind_of(marc), marc.pack()
    arrival = Arrival(entry.position, marc, kind, packed, origin_of(marc, packed), notes=list(entry.warnings))
    arrival.is_deleted = is_deleted(marc)
    if kind in (RecordKind.BIBLIOGRAPHIC, RecordKind.HOLDINGS):
        arrival.copies = copies_of(marc, mapping)
    elif kind is RecordKind.OTHER:
        arrival.reject(_("This is not a bibliographic, holdings, authority or classification record."))
    return arrival
