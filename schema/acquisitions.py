"""Orders."""

from datetime import date

from sqlalchemy.orm import Mapped, mapped_column

from schema.base import Base, Count, FreeText, Id, MinorUnits, parent, sparse_index, table
from schema.terms.acquisitions import OrderState


class PurchaseOrder(Base):
    __tablename__ = "purchase_order"
    __table_args__ = table(
        sparse_index("purchase_order", "item_id"), sparse_index("purchase_order", "queue_code"), code="IACQ"
    )

    id: Mapped[Id]
    state: Mapped[OrderState]
    record_id: Mapped[int] = parent("record", index=True)
    item_id: Mapped[int | None] = parent("item")
    section_id: Mapped[int] = parent("section", index=True)
    supplier_id: Mapped[int | None] = parent("partner", index=True)
    commitment_id: Mapped[int | None] = parent("commitment", index=True)
    reader_id: Mapped[int | None] = parent("reader", "SET NULL", index=True)
    staff_id: Mapped[int | None] = parent("staff")
    queue_code: Mapped[str | None] = parent("queue.code")
    copies: Mapped[int] = mapped_column(default=1)
    volumes_received: Mapped[Count]
    committed: Mapped[MinorUnits] = mapped_column(default=0)
    ordered_on: Mapped[date | None]
    last_received_on: Mapped[date | None]
    claimed_on: Mapped[date | None]
    order_note: Mapped[FreeText]
    receipt_note: Mapped[FreeText]
    supplier_reference: Mapped[FreeText]
