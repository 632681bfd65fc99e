"""Where the number of a record that was merged away leads."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import orm, select

from schema.catalogue import Record
from schema.quality import Merge, MergedRecord


class MergedAway(NamedTuple):
    number: int
    title: str
    merged_on: date


def record_or_survivor(db: orm.Session, number: int) -> Record | None:
    """Always one step, and so never a loop: a later merge repoints the earlier ones."""
    survivor = select(Record).join(MergedRecord, MergedRecord.survivor_id == Record.id)
    return db.get(Record, number) or db.scalar(survivor.where(MergedRecord.number == number))


def merged_into(db: orm.Session, record: Record) -> tuple[MergedAway, ...]:
    merged = select(MergedRecord.number, MergedRecord.title, Merge.merged_on).join_from(MergedRecord, Merge)
    rows = db.execute(merged.where(MergedRecord.survivor_id == record.id).order_by(Merge.id, MergedRecord.number))
    return tuple(MergedAway(*row) for row in rows)
