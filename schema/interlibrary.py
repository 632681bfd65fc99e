"""What a request between libraries has besides its row in `loan`."""

from datetime import date

from sqlalchemy.orm import Mapped, mapped_column, relationship

from schema.base import Base, Flag, FreeText, Id, Key, MinorUnits, owner, parent, sparse_index, table
from schema.loans import Loan
from schema.people import Partner
from schema.terms.people import CentreLevel


class LoanRequest(Base):
    """The description is the request's own: unchecked at first, and afterwards what the form says."""

    __tablename__ = "loan_request"
    __table_args__ = table(
        *(sparse_index("loan_request", column) for column in ("form_id", "notice_id", "owed_since")), numbered=False
    )

    id: Mapped[int] = owner("loan", primary_key=True, autoincrement=False)
    incoming: Mapped[Flag] = mapped_column(
        doc="The borrower is an outsider, so only the lender's steps are taken here."
    )
    reached: Mapped[CentreLevel | None] = mapped_column(doc="The highest centre that has been asked to locate it.")
    asked_on: Mapped[date] = mapped_column(index=True)
    moved_on: Mapped[date] = mapped_column(doc="When it entered its state.")
    title: Mapped[str]
    author: Mapped[FreeText]
    edition: Mapped[FreeText]
    place: Mapped[FreeText]
    publisher: Mapped[FreeText]
    year: Mapped[FreeText] = mapped_column(doc="As it was given: `1998/99`.")
    volume: Mapped[FreeText]
    issue: Mapped[FreeText]
    isbn: Mapped[FreeText] = mapped_column(doc="Or an ISSN, as it was given.")
    article_author: Mapped[FreeText]
    cost_limit: Mapped[FreeText]
    note: Mapped[FreeText] = mapped_column(doc="From whoever asked; no other library sees it.")
    partner_reference: Mapped[FreeText] = mapped_column(doc="The other library's own number for it.")
    words: Mapped[FreeText] = mapped_column(doc="The description and that number, folded.")
    shelfmark: Mapped[FreeText] = mapped_column(doc="The lender's.")
    retry_on: Mapped[date | None]
    lender_due: Mapped[date | None] = mapped_column(doc="The loan's own due day is the reader's.")
    library_use_only: Mapped[Flag]
    wanted_until: Mapped[date | None] = mapped_column(doc="An extension that is not decided yet.")
    borrower_reminded_on: Mapped[date | None]
    cost: Mapped[MinorUnits | None] = mapped_column(doc="In the home currency.")
    owed_since: Mapped[date | None] = mapped_column(doc="Set while an outside borrower owes us that cost.")
    order_id: Mapped[int | None] = parent("purchase_order", "SET NULL")
    form_id: Mapped[int | None] = parent("document", "SET NULL")
    notice_id: Mapped[int | None] = parent("document", "SET NULL", doc="The letter or label of the latest step.")

    loan: Mapped[Loan] = relationship()


class KnownLocation(Base):
    """A library that was found to hold a title, although none of its copies is in this catalogue."""

    __tablename__ = "known_location"
    __table_args__ = table()

    id: Mapped[Id]
    record_id: Mapped[int] = owner("record", index=True)
    library_id: Mapped[int] = owner("partner")
    shelfmark: Mapped[FreeText]
    found_on: Mapped[date]

    library: Mapped[Partner] = relationship()


class RefusalReason(Base):
    """A reason that the installation has added to the usual ones, or changed."""

    __tablename__ = "refusal_reason"
    __table_args__ = table(numbered=False)

    code: Mapped[Key] = mapped_column(primary_key=True)
    text: Mapped[str]
    not_held: Mapped[Flag]
    offered: Mapped[bool] = mapped_column(default=True)
