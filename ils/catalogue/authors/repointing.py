"""Carrying a heading's form into the records that use it."""

from collections.abc import Collection

from sqlalchemy import select, union, update

from ils.catalogue.saving import rewrite_records
from ils.core.work import Work
from ils.marc.editing.names import with_name_replaced
from schema.authors import Contribution, Heading
from schema.catalogue import Record
from schema.subjects import Subject


def records_using(work: Work, heading: Heading) -> list[int]:
    """As an author or as a subject."""
    uses = (select(model.record_id).where(model.heading_id == heading.id) for model in (Contribution, Subject))
    return sorted(work.db.scalars(union(*uses)))


def rename_in_records(work: Work, record_ids: list[int], forms: Collection[str], heading: Heading) -> int:
    text, kind = heading.text, heading.type
    work.db.flush()
    return rewrite_records(work, record_ids, lambda marc: with_name_replaced(marc, forms, text, kind))


def repoint_records(work: Work, old: Heading, new: Heading) -> int:
    """Write the new heading in the place of the old one in every record, and return how many those are.

    A record that had both is left with one. Nothing refers to the old heading afterwards but its links. The
    caller checks the levels of the headings; the records keep their own.
    """
    records = records_using(work, old)
    rename_in_records(work, records, [old.text], new)
    named = {"heading_id": new.id, "author_key": new.author_key}
    for model, values in ((Contribution, named), (Record, named), (Subject, {"heading_id": new.id})):
        work.db.execute(update(model).where(model.heading_id == old.id).values(values))
    return len(records)
