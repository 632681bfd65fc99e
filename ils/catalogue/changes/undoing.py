"""Taking back what one piece of work did to many records."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select

from ils.catalogue.changes.listing import record_after
from ils.catalogue.saving import fields_of, write_journalled
from ils.core.work import Work
from ils.marc.editing.splicing import combined
from ils.marc.record import Record as MarcRecord
from schema.catalogue import CatalogueChange, Record


def undo_changes(work: Work, change_ids: Sequence[int], level: int) -> list[int]:
    """Each record up to that level loses its change, and keeps what has been done to its other fields since.

    Returns the records that were restored.
    """
    restored: dict[int, dict[int, MarcRecord]] = defaultdict(dict)
    for change in work.db.scalars(select(CatalogueChange).where(CatalogueChange.id.in_(change_ids))).all():
        record = work.db.get(Record, change.record_number)
        after = change.after or record_after(work, change)[0]
        if record and record.level <= level and change.before and after and change.before_flavour:
            before, made = (MarcRecord.unpack(packed, change.before_flavour) for packed in (change.before, after))
            now = fields_of(work, record)
            marc, clash = (before, False) if now == made else combined(made, now, before)
            if not clash and marc != now:
                restored[(change.before_level or level) if now == made else record.level][record.id] = marc
    for own_level, records in restored.items():
        write_journalled(work, records, own_level, consequential=True)
    return [number for records in restored.values() for number in records]
