"""Where work waits, and what has happened to it."""

from datetime import date

from sqlalchemy.orm import Mapped, mapped_column

from schema.base import Base, FreeText, Id, Key, parent, sparse_index, table


class Queue(Base):
    __tablename__ = "queue"
    __table_args__ = table(code="LOTTO", numbered=False)

    code: Mapped[Key] = mapped_column(primary_key=True)


class History(Base):
    """A step in the life of a request or an order, or a letter about it."""

    __tablename__ = "history"
    __table_args__ = table(
        sparse_index("history", "loan_id"),
        sparse_index("history", "order_id"),
        sparse_index("history", "reader_id"),
        sparse_index("history", "queue_code"),
        code="STORIA",
    )

    id: Mapped[Id]
    happened_on: Mapped[date]
    step: Mapped[str]
    text: Mapped[FreeText]
    loan_id: Mapped[int | None] = parent("loan")
    order_id: Mapped[int | None] = parent("purchase_order")
    reader_id: Mapped[int | None] = parent("reader", "SET NULL")
    borrower_id: Mapped[int | None] = parent("borrowing_library")
    partner_id: Mapped[int | None] = parent("partner")
    library_id: Mapped[int | None] = parent("partner", doc="Whose letter it is.")
    staff_id: Mapped[int | None] = parent("staff")
    queue_code: Mapped[str | None] = parent("queue.code")
