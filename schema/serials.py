"""Issues of serials, and their arrival."""

from datetime import date

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped

from schema.base import Base, FreeText, Id, parent, sparse_index, table
from schema.terms.serials import IssueKind, ReceiptState


class Issue(Base):
    __tablename__ = "issue"
    __table_args__ = table(code="SERIAL")

    id: Mapped[Id]
    record_id: Mapped[int] = parent("record", index=True)
    kind: Mapped[IssueKind]
    volume: Mapped[FreeText]
    number: Mapped[FreeText]
    year: Mapped[int | None]
    dated: Mapped[date | None]
    first_received_on: Mapped[date | None]
    note: Mapped[FreeText]


class IssueReceipt(Base):
    """An issue as one subscription, which is an item, gets it."""

    __tablename__ = "issue_receipt"
    __table_args__ = table(
        UniqueConstraint("item_id", "issue_id"), sparse_index("issue_receipt", "queue_code"), code="SERZ"
    )

    id: Mapped[Id]
    issue_id: Mapped[int] = parent("issue", index=True)
    item_id: Mapped[int] = parent("item")
    state: Mapped[ReceiptState]
    received_on: Mapped[date | None]
    note: Mapped[FreeText]
    queue_code: Mapped[str | None] = parent("queue.code")
