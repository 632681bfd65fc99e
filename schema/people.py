"""Centres, partners and staff, and the words by which pickers find people."""

from decimal import Decimal

from sqlalchemy import CheckConstraint, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from schema.base import Base, Count, Flag, FreeText, Id, Key, owner, parent, secret_column, sparse_index, table
from schema.terms.people import CentreLevel, PartnerType, SpokenLanguage


class Centre(Base):
    __tablename__ = "centre"
    __table_args__ = table(code="CENTRE")

    id: Mapped[Id]
    code: Mapped[Key] = mapped_column(unique=True)
    name: Mapped[str]
    level: Mapped[CentreLevel]
    address: Mapped[FreeText]


class Partner(Base):
    """A library, ours or another's, or a supplier."""

    __tablename__ = "partner"
    __table_args__ = table(
        Index("ix_partner_type_filing", "type", "filing"),
        CheckConstraint("type <> 'library' OR code IS NOT NULL", name="library_has_code"),
        code="UNSER",
    )

    id: Mapped[Id]
    type: Mapped[PartnerType]
    code: Mapped[Key | None] = mapped_column(unique=True, doc="A library's siglum.")
    name: Mapped[str]
    filing: Mapped[Key]
    listed: Mapped[bool] = mapped_column(default=True, doc="False for a publisher only met in records.")
    address: Mapped[FreeText]
    country: Mapped[FreeText]
    email: Mapped[FreeText]
    language: Mapped[SpokenLanguage | None]
    iban: Mapped[FreeText]
    bic: Mapped[FreeText]
    other_account: Mapped[FreeText] = mapped_column(doc="Bank details where there is no IBAN.")
    tax_rate: Mapped[Decimal | None] = mapped_column(doc="The percentage that a supplier adds to its prices.")
    customer_number: Mapped[FreeText]
    currency: Mapped[FreeText]
    note: Mapped[FreeText]
    udc: Mapped[Flag] = mapped_column(doc="Whether a library shelves by UDC, whose numbers all file as fractions.")
    centre_id: Mapped[int | None] = parent("centre")

    centre: Mapped[Centre | None] = relationship()


class Staff(Base):
    __tablename__ = "staff"
    __table_args__ = table(
        CheckConstraint(
            "title_level BETWEEN 0 AND 9 AND author_level BETWEEN 0 AND 9 AND subject_level BETWEEN 0 AND 9",
            name="levels",
        ),
        code="LIB",
    )

    id: Mapped[Id]
    initials: Mapped[Key] = mapped_column(unique=True)
    name: Mapped[str]
    password_hash: Mapped[str] = secret_column()
    active: Mapped[bool] = mapped_column(default=True)
    email: Mapped[FreeText]
    language: Mapped[SpokenLanguage | None]
    title_level: Mapped[Count]
    author_level: Mapped[Count]
    subject_level: Mapped[Count]
    library_id: Mapped[int] = parent("partner")

    library: Mapped[Partner] = relationship()
    grants: Mapped[list["RoleGrant"]] = relationship(cascade="all, delete-orphan")


class RoleGrant(Base):
    __tablename__ = "role_grant"
    __table_args__ = table(numbered=False)

    staff_id: Mapped[int] = owner("staff", primary_key=True)
    role: Mapped[str] = mapped_column(primary_key=True)


class NameKey(Base):
    __tablename__ = "name_key"
    __table_args__ = table(code="DECLE", numbered=False)

    key: Mapped[Key] = mapped_column(primary_key=True)


class NameWord(Base):
    __tablename__ = "name_word"
    __table_args__ = table(code="DESCRI", numbered=False)

    word: Mapped[Key] = mapped_column(primary_key=True)
    name_key: Mapped[Key] = parent("name_key.key", index=True)


class NameWordUse(Base):
    __tablename__ = "name_word_use"
    __table_args__ = table(
        CheckConstraint("coalesce(reader_id, staff_id, partner_id) IS NOT NULL", name="has_owner"),
        sparse_index("name_word_use", "reader_id"),
        sparse_index("name_word_use", "staff_id"),
        sparse_index("name_word_use", "partner_id"),
        code="LIDES",
    )

    id: Mapped[Id]
    word: Mapped[str] = parent("name_word.word", index=True)
    reader_id: Mapped[int | None] = owner("reader")
    staff_id: Mapped[int | None] = owner("staff")
    partner_id: Mapped[int | None] = owner("partner")
