"""What a reference base does with its members' records, beyond following them."""

from sqlalchemy import delete, exists, select

from ils.catalogue import store
from ils.catalogue.likeness import likeness
from ils.core.dependants import is_depended_on
from ils.core.work import Work
from ils.marc.describe import describe
from ils.marc.record import Record as MarcRecord
from ils.network.following import agreed_state
from ils.network.holdings import holdings_in
from ils.network.libraries import told_of
from schema.catalogue import Record
from schema.network import CopiedRecord, Installation, RemoteHolding
from schema.terms.catalogue import ChangeKind


class Holders:
    """Writes what one member holds, within one batch."""

    def __init__(self, work: Work, member: Installation) -> None:
        self._work, self._member = work, member
        self._libraries: dict[str, int | None] = {}

    def note(self, copied: CopiedRecord, marc: MarcRecord) -> None:
        db = self._work.db
        db.execute(delete(RemoteHolding).filter_by(copied_id=copied.id))
        for code, name, shelfmark, statement, _available in holdings_in(marc, self._member):
            if code not in self._libraries:
                library = told_of(self._work, self._member, code, name)
                self._libraries[code] = library.id if library else None
            if number := self._libraries[code]:
                db.add(RemoteHolding(copied_id=copied.id, library_id=number, shelfmark=shelfmark, statement=statement))


def has_become_another(copied: CopiedRecord, marc: MarcRecord) -> bool:
    """A member's record that now describes another title must not stay merged with the old one's twins."""
    before = agreed_state(copied)
    return copied.record_id is not None and marc != before and not likeness(describe(before), describe(marc))


def let_go(work: Work, copied: CopiedRecord) -> None:
    """The record goes with its last member, unless it was made or corrected here or something here needs it."""
    number = copied.record_id
    work.db.delete(copied)
    work.db.flush()
    idle = (Record.load_id.is_not(None), ~is_depended_on(Record), ~exists().where(CopiedRecord.record_id == Record.id))
    if number and work.db.scalar(select(Record.id).where(Record.id == number, ~Record.corrected, *idle)):
        store.note_changes(work, ChangeKind.DELETE, [number])
        store.delete_records(work, [number])
