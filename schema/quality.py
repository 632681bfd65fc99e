"""Duplicates and their merges, works, and comparisons of collections."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import CheckConstraint, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from schema.base import Base, Flag, FreeText, Id, Key, owner, parent, table
from schema.terms.catalogue import Flavour, Genre
from schema.terms.quality import Held, OverlapLevel, PairOrigin, RulingKind


class Campaign(Base):
    """A share of the work on duplicates."""

    __tablename__ = "campaign"
    __table_args__ = table()

    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    library_id: Mapped[int | None] = parent("partner")
    genre: Mapped[Genre | None]
    titles_from: Mapped[FreeText]
    titles_to: Mapped[FreeText]
    closed: Mapped[Flag]


class DuplicatePair(Base):
    """Two records that wait to be merged or told apart."""

    __tablename__ = "duplicate_pair"
    __table_args__ = table(
        UniqueConstraint("record_id", "other_id"), CheckConstraint("record_id < other_id", name="order")
    )

    id: Mapped[Id]
    record_id: Mapped[int] = owner("record")
    other_id: Mapped[int] = owner("record", index=True)
    cluster: Mapped[int] = mapped_column(index=True, doc="The lowest number among the records that pairs connect.")
    score: Mapped[int]
    origin: Mapped[PairOrigin]
    staff_id: Mapped[int | None] = parent("staff", doc="Who reported it.")
    note: Mapped[FreeText]


class Ruling(Base):
    """What a person decided of two records or two headings, by their numbers, so that it outlives a merge."""

    __tablename__ = "ruling"
    __table_args__ = table(UniqueConstraint("low", "high", "kind"), CheckConstraint("low < high", name="order"))

    id: Mapped[Id]
    kind: Mapped[RulingKind]
    low: Mapped[int]
    high: Mapped[int] = mapped_column(index=True)
    made_on: Mapped[date | None] = mapped_column(doc="Null if a merge carried it over from another record.")
    staff_id: Mapped[int | None] = parent("staff")
    campaign_id: Mapped[int | None] = parent("campaign")


class Merge(Base):
    __tablename__ = "record_merge"
    __table_args__ = table()

    id: Mapped[Id]
    kept_number: Mapped[int] = mapped_column(index=True)
    title: Mapped[str]
    dropped: Mapped[int] = mapped_column(doc="How many records went into the kept one.")
    merged_on: Mapped[date] = mapped_column(index=True)
    automatic: Mapped[Flag]
    staff_id: Mapped[int | None] = parent("staff")
    campaign_id: Mapped[int | None] = parent("campaign")
    gained: Mapped[str] = mapped_column(doc="The fields that the kept record gained, packed.")
    was_corrected: Mapped[bool]
    version: Mapped[int] = mapped_column(doc="Of the kept record, once merged.")
    undone_on: Mapped[date | None]

    records: Mapped[list["MergedRecord"]] = relationship(cascade="all, delete-orphan", order_by="MergedRecord.number")


class MergedRecord(Base):
    """A record that was merged away: where its number now leads, and all that brings it back."""

    __tablename__ = "merged_record"

    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    merge_id: Mapped[int] = owner("record_merge", index=True)
    survivor_id: Mapped[int | None] = parent("record", "SET NULL", index=True)
    title: Mapped[str]
    flavour: Mapped[Flavour]
    fields: Mapped[str]
    level: Mapped[int]
    version: Mapped[int]
    corrected: Mapped[bool]
    entered_on: Mapped[date]
    load_id: Mapped[int | None] = parent("load")
    moved: Mapped[dict[str, Any]] = mapped_column(doc="The keys of the rows that the merge changed, by column.")


class HeadingMerge(Base):
    __tablename__ = "heading_merge"
    __table_args__ = table()

    id: Mapped[Id]
    heading_id: Mapped[int] = owner("heading", index=True, doc="The one that was kept.")
    merged_on: Mapped[date]
    staff_id: Mapped[int | None] = parent("staff")
    undoing: Mapped[dict[str, Any]] = mapped_column(doc="Each dropped heading, with its records, changes and links.")
    undone_on: Mapped[date | None]


class WorkRecord(Base):
    """What editions, translations and carriers have in common. The rest is read from its records."""

    __tablename__ = "work"
    __table_args__ = table()

    id: Mapped[Id]
    title: Mapped[str]
    filing: Mapped[Key] = mapped_column(index=True)
    author: Mapped[str]
    year: Mapped[int | None]


class WorkMember(Base):
    __tablename__ = "work_member"

    record_id: Mapped[int] = owner("record", primary_key=True, autoincrement=False)
    work_id: Mapped[int] = owner("work", index=True)


class WorkKey(Base):
    """Records that share a key may be of one work."""

    __tablename__ = "work_key"
    __table_args__ = table(numbered=False)

    record_id: Mapped[int] = owner("record", primary_key=True)
    key: Mapped[Key] = mapped_column(primary_key=True, index=True)


class UngroupedRecord(Base):
    """A record of a large load, whose work has yet to be looked for."""

    __tablename__ = "ungrouped_record"

    record_id: Mapped[int] = owner("record", primary_key=True, autoincrement=False)


class Overlap(Base):
    """One comparison of two collections, as they then were."""

    __tablename__ = "overlap"
    __table_args__ = table()

    id: Mapped[Id]
    name_a: Mapped[str]
    name_b: Mapped[str]
    level: Mapped[OverlapLevel]
    limits: Mapped[str] = mapped_column(doc="In words.")
    unclassed_a: Mapped[int]
    unclassed_b: Mapped[int]
    finished: Mapped[Flag]
    made_at: Mapped[datetime]
    staff_id: Mapped[int | None] = parent("staff")
    library_id: Mapped[int] = parent("partner")


class OverlapTitle(Base):
    __tablename__ = "overlap_title"
    __table_args__ = table(Index("ix_overlap_title_overlap_id_held", "overlap_id", "held"))

    id: Mapped[Id]
    overlap_id: Mapped[int] = owner("overlap")
    held: Mapped[Held]
    author: Mapped[str]
    title: Mapped[str]
    imprint: Mapped[str]
    series: Mapped[str]
    class_number: Mapped[str]
    class_group: Mapped[str]
    year: Mapped[int | None]
    words: Mapped[str] = mapped_column(doc="Of author and title, folded.")
    record_number: Mapped[int | None] = mapped_column(doc="If it came from the catalogue.")
    flavour: Mapped[Flavour | None]
    fields: Mapped[str | None] = mapped_column(doc="Of a record that only file B has, to be suggested from.")
    suggested: Mapped[Flag]
