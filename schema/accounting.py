"""Commitments, invoices and currencies."""

from datetime import date
from decimal import Decimal

from sqlalchemy.orm import Mapped, mapped_column

from schema.base import Base, FreeText, Id, Key, MinorUnits, parent, sparse_index, table
from schema.terms.acquisitions import InvoiceState


class Currency(Base):
    __tablename__ = "currency"
    __table_args__ = table(code="CHANGE", numbered=False)

    code: Mapped[Key] = mapped_column(primary_key=True)
    rate: Mapped[Decimal] = mapped_column(doc="What one unit is worth in the home currency.")
    set_on: Mapped[date]


class Commitment(Base):
    __tablename__ = "commitment"
    __table_args__ = table(code="IENG")

    id: Mapped[Id]
    opened_on: Mapped[date]
    amount: Mapped[MinorUnits]
    left_to_commit: Mapped[MinorUnits]
    left_to_pay: Mapped[MinorUnits]


class Invoice(Base):
    __tablename__ = "invoice"
    __table_args__ = table(sparse_index("invoice", "queue_code"), code="IPAI")

    id: Mapped[Id]
    state: Mapped[InvoiceState]
    supplier_id: Mapped[int] = parent("partner", index=True)
    queue_code: Mapped[str | None] = parent("queue.code")
    last_step_on: Mapped[date]
    currency: Mapped[str]
    total: Mapped[MinorUnits]


class InvoiceLine(Base):
    __tablename__ = "invoice_line"
    __table_args__ = table(code="IFAC")

    id: Mapped[Id]
    invoice_id: Mapped[int] = parent("invoice", index=True)
    order_id: Mapped[int | None] = parent("purchase_order", index=True)
    commitment_id: Mapped[int | None] = parent("commitment", index=True)
    loan_id: Mapped[int | None] = parent("loan", index=True)
    currency: Mapped[str]
    amount: Mapped[MinorUnits]
    home_amount: Mapped[MinorUnits]
    paid_for: Mapped[FreeText]
