"""Loans, local and interlibrary."""

from datetime import date

from sqlalchemy.orm import Mapped, mapped_column, relationship

from schema.base import Base, Count, FreeText, Id, parent, partial_index, sparse_index, table
from schema.catalogue import Record
from schema.holdings import Item
from schema.readers import Reader
from schema.terms.loans import LoanKind, LoanState


class BorrowingLibrary(Base):
    __tablename__ = "borrowing_library"
    __table_args__ = table(code="BENEF")

    id: Mapped[Id]
    partner_id: Mapped[int] = parent("partner", unique=True)
    centre_id: Mapped[int | None] = parent("centre")


class Loan(Base):
    __tablename__ = "loan"
    __table_args__ = table(
        partial_index("uq_loan_open_item", "item_id", where="state = 'lent'", unique=True),
        sparse_index("loan", "queue_code"),
        code="RICHI",
    )

    id: Mapped[Id]
    kind: Mapped[LoanKind]
    state: Mapped[LoanState]
    record_id: Mapped[int | None] = parent("record", index=True)
    item_id: Mapped[int | None] = parent("item", index=True)
    reader_id: Mapped[int | None] = parent("reader", "SET NULL", index=True)
    borrower_id: Mapped[int | None] = parent("borrowing_library")
    lender_id: Mapped[int | None] = parent("partner")
    staff_id: Mapped[int | None] = parent("staff")
    queue_code: Mapped[str | None] = parent("queue.code")
    lent_on: Mapped[date | None]
    due_on: Mapped[date | None] = mapped_column(index=True)
    returned_on: Mapped[date | None]
    sent_on: Mapped[date | None]
    received_on: Mapped[date | None]
    needed_by: Mapped[date | None]
    claimed_on: Mapped[date | None]
    shipped_on: Mapped[date | None]
    article_title: Mapped[FreeText]
    pages: Mapped[FreeText]
    reference_source: Mapped[FreeText]
    photocopies: Mapped[Count]

    record: Mapped[Record | None] = relationship()
    item: Mapped[Item | None] = relationship()
    reader: Mapped[Reader | None] = relationship()
