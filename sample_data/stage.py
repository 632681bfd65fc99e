"""What the demo's chapters act through: real transactions, as the people who would run them, on past days."""

from datetime import date, timedelta
from functools import cache
from typing import Any

from sqlalchemy import exists, select

from ils.core.clock import Clock
from ils.core.library import Library
from ils.core.session import Session
from roles.actor import Actor, acting_as
from roles.table import Role
from sample_data.accounts import ACCOUNTS
from schema.holdings import Item
from schema.holds import Hold
from schema.loads import RecordOrigin
from schema.loans import Loan
from schema.people import Partner, Staff
from schema.readers import Reader
from schema.terms.holdings import ItemStatus


class Stage:
    def __init__(self, library: Library, today: date) -> None:
        self._library, self.today = library, today
        self._actor = cache(self._find_actor)

    def day(self, days_from_today: int) -> date:
        return self.today + timedelta(days_from_today)

    def do(self, role: str, transaction: str, /, *, ago: int = 0, user: str = "", **arguments: object) -> Any:
        """`ago` is in days. No password is checked, which would take most of the demo's time to build."""
        session = Session(self._library.database, Clock(self.day(-ago)), self._actor(Role(role), user))
        return session.run(transaction, **arguments)

    def _find_actor(self, role: Role, user: str) -> Actor:
        if role is Role.L:
            return self._library.sign_in(role).actor
        who = user or ACCOUNTS[role]
        person = select(Staff).filter_by(initials=who) if role.is_staff else select(Reader).filter_by(number=who)
        with self._library.database.reading() as db:
            found = acting_as(role, db.scalar(person))
        if found is None:
            raise LookupError(f"{who} does not hold the role {role}")
        return found

    def record(self, control_number: str) -> int:
        """The id of a sample record, by its 001."""
        with self._library.database.reading() as db:
            return db.scalars(select(RecordOrigin.record_id).filter_by(control_number=control_number)).one()

    def unwanted_copies(self) -> list[str]:
        """The barcodes of the first library's books whose titles no loan, request or hold has touched."""
        untouched = (~exists().where(model.record_id == Item.record_id) for model in (Loan, Hold))
        books = (
            select(Item.barcode).join(Item.library).where(Partner.code == "BAD", Item.item_type == "BOOK", *untouched)
        )
        with self._library.database.reading() as db:
            return list(db.scalars(books.where(Item.for_loan, Item.status == ItemStatus.IN_SERVICE).order_by(Item.id)))
