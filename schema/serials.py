"""Subscriptions, their patterns, and the issues that they bring."""

from datetime import date

from sqlalchemy import CheckConstraint, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from schema.acquisitions import PurchaseOrder
from schema.base import Base, Count, FreeText, Id, Key, MinorUnits, owner, parent, partial_index, sparse_index, table
from schema.holdings import Item
from schema.people import Partner
from schema.terms.serials import IssueKind, ReceiptState


class Subscription(Base):
    """Its item is the library's run of the title, and is made when the first order goes out."""

    __tablename__ = "subscription"
    __table_args__ = table(CheckConstraint("cost >= 0", name="cost"))

    id: Mapped[Id]
    item_id: Mapped[int | None] = parent("item", unique=True)
    order_id: Mapped[int | None] = parent("purchase_order", index=True, doc="The order that began it.")
    supplier_id: Mapped[int | None] = parent("partner", index=True)
    supplier_reference: Mapped[FreeText]
    cost: Mapped[MinorUnits] = mapped_column(doc="Of a year.")
    currency: Mapped[str]
    stopped_from: Mapped[int | None] = mapped_column(doc="The first year that is not wanted.")
    grace_days: Mapped[int | None] = mapped_column(doc="How long after its date an issue is late.")
    earlier_holdings: Mapped[FreeText] = mapped_column(doc="The statement of what was held before check-in began.")
    routing: Mapped[FreeText] = mapped_column(doc="Who reads each issue first, one to a line.")
    note: Mapped[FreeText]

    item: Mapped[Item | None] = relationship()
    supplier: Mapped[Partner | None] = relationship()
    patterns: Mapped[list["IssuePattern"]] = relationship(cascade="all, delete-orphan", order_by="IssuePattern.id")


class SubscriptionRenewal(Base):
    """Which year of which subscription an order pays for."""

    __tablename__ = "subscription_renewal"
    __table_args__ = table(numbered=False)

    order_id: Mapped[int] = owner("purchase_order", primary_key=True, autoincrement=False)
    subscription_id: Mapped[int] = parent("subscription", index=True)
    year: Mapped[int]
    paid_year_before: Mapped[int | None] = mapped_column(doc="To which the run goes back if the order is cancelled.")

    order: Mapped[PurchaseOrder] = relationship()
    subscription: Mapped[Subscription] = relationship()


class IssuePattern(Base):
    """How a subscription's issues are numbered and dated, from one of them on. The latest predicts."""

    __tablename__ = "issue_pattern"
    __table_args__ = table()

    id: Mapped[Id]
    subscription_id: Mapped[int] = owner("subscription", index=True)
    text: Mapped[str] = mapped_column(doc="The subfields of MARC 21 field 853.")
    frequency: Mapped[str]
    series: Mapped[int] = mapped_column(default=1, doc="Goes up when the numbering begins again.")
    first_numbers: Mapped[FreeText] = mapped_column(doc="Of its first issue, with a colon between levels.")
    first_dated: Mapped[date | None]


class Issue(Base):
    __tablename__ = "issue"
    __table_args__ = table(Index("ix_issue_record_id_volume_number", "record_id", "volume", "number"), code="SERIAL")

    id: Mapped[Id]
    record_id: Mapped[int] = parent("record")
    kind: Mapped[IssueKind]
    volume: Mapped[FreeText]
    number: Mapped[FreeText]
    part: Mapped[FreeText]
    year: Mapped[int | None]
    dated: Mapped[date | None]
    until: Mapped[date | None] = mapped_column(doc="The last date that a combined issue covers.")
    first_received_on: Mapped[date | None]
    note: Mapped[FreeText] = mapped_column(doc="What a supplement or index is called.")


class IssueReceipt(Base):
    """An issue as one subscription, which is an item, gets it."""

    __tablename__ = "issue_receipt"
    __table_args__ = table(
        UniqueConstraint("item_id", "filing"),
        partial_index("ix_issue_receipt_expected", "item_id", where="state = 'expected'", unique=True),
        sparse_index("issue_receipt", "queue_code"),
        sparse_index("issue_receipt", "volume_id"),
        code="SERZ",
    )

    id: Mapped[Id]
    issue_id: Mapped[int] = parent("issue", index=True)
    item_id: Mapped[int] = parent("item")
    pattern_id: Mapped[int] = parent("issue_pattern", index=True)
    volume_id: Mapped[int | None] = parent("item", "SET NULL", doc="The volume that it was gathered into.")
    filing: Mapped[Key] = mapped_column(doc="Its place in the run.")
    state: Mapped[ReceiptState]
    due_on: Mapped[date | None] = mapped_column(doc="After which it is late.")
    received_on: Mapped[date | None]
    claims: Mapped[Count]
    claimed_on: Mapped[date | None]
    note: Mapped[FreeText]
    queue_code: Mapped[str | None] = parent("queue.code")

    issue: Mapped[Issue] = relationship()
    pattern: Mapped[IssuePattern] = relationship()
    volume: Mapped[Item | None] = relationship(foreign_keys=volume_id)
