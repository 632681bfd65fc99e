"""Readers and what they owe."""

from datetime import date

from sqlalchemy.orm import Mapped, mapped_column

from schema.base import Base, FreeText, Id, Key, MinorUnits, parent, table
from schema.terms.loans import ChargeKind
from schema.terms.people import SpokenLanguage


class Reader(Base):
    __tablename__ = "reader"
    __table_args__ = table(code="LECTEUR")

    id: Mapped[Id]
    number: Mapped[str]
    number_key: Mapped[Key] = mapped_column(unique=True, doc="The number in capitals.")
    name: Mapped[str]
    category: Mapped[FreeText]
    address: Mapped[FreeText]
    email: Mapped[FreeText]
    language: Mapped[SpokenLanguage | None]
    expires_on: Mapped[date | None]
    references: Mapped[FreeText]
    password_hash: Mapped[str | None]
    library_id: Mapped[int] = parent("partner")


class ReaderCharge(Base):
    __tablename__ = "reader_charge"
    __table_args__ = table(code="COLEC")

    id: Mapped[Id]
    reader_id: Mapped[int | None] = parent("reader", "SET NULL", index=True)
    kind: Mapped[ChargeKind]
    booked_on: Mapped[date]
    amount: Mapped[MinorUnits]
    note: Mapped[FreeText]
