"""Proving the right to a role."""

from contextlib import AbstractContextManager
from datetime import UTC, datetime
from time import sleep
from typing import Protocol

from sqlalchemy import orm, select

from roles import passwords, throttle
from roles.actor import Actor, acting_as
from roles.table import Role
from schema.people import Staff
from schema.readers import Reader


class Store(Protocol):
    def reading(self) -> AbstractContextManager[orm.Session]: ...
    def writing(self) -> AbstractContextManager[orm.Session]: ...


def account_name(role: Role, user: str) -> str:
    """What failures are counted under: staff, readers and the reading room do not share names."""
    return f"{'staff' if role.is_staff else role}:{user.strip().upper()}"


def _person(db: orm.Session, role: Role, user: str) -> Staff | Reader | None:
    key = user.strip().upper()
    if not key.isprintable():
        return None
    if role is Role.R:
        return db.scalar(select(Reader).where(Reader.number_key == key))
    return db.scalar(select(Staff).where(Staff.initials == key))


def attempt(store: Store, account: str, stored: str | None, password: str, *, eligible: bool = True) -> bool:
    """Check a password at the pace that the account's recent failures allow. No lock is held meanwhile."""
    with store.reading() as db:
        failed = throttle.failures(db, account, datetime.now(UTC))
    sleep(throttle.delay(failed))
    accepted = passwords.is_right(stored, password) and eligible
    if not accepted:
        with store.writing() as db:
            throttle.note_failure(db, account, datetime.now(UTC))
    elif failed:
        with store.writing() as db:
            throttle.forget(db, account)
    return accepted


def sign_in(store: Store, role: Role, user: str, password: str) -> Actor | None:
    """A wrong name, a wrong password and a role not held all cost one hash and give None."""
    with store.reading() as db:
        person = _person(db, role, user)
        stored = person.password_hash if person else None
        actor = acting_as(role, person)
    if not attempt(store, account_name(role, user), stored, password, eligible=actor is not None):
        return None
    if stored and passwords.is_outdated(stored):
        renewed = passwords.hash_password(password)
        with store.writing() as db:
            if (person := _person(db, role, user)) and person.password_hash == stored:
                person.password_hash = renewed
    return actor
