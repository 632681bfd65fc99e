"""Opening a library, and signing in to it."""

import os
from types import TracebackType
from typing import Self

from sqlalchemy import func, inspect, select

from ils.core.clock import Clock
from ils.core.database import Database
from ils.core.errors import Invalid, NoLibrary, NotPermitted, Refused
from ils.core.i18n import _
from ils.core.location import Location, locate
from ils.core.replica import Replica
from ils.core.session import Session, role_named
from ils.core.settings import CATALOGUE_PASSWORD
from ils.core.tray import Tray
from roles import signin
from roles.actor import Actor
from roles.table import Role
from schema.migrations import known_versions, stored_version
from schema.people import Partner
from schema.system import SettingValue
from schema.terms.people import PartnerType


class Library:
    """An open installation: one database, shared by one library or several."""

    def __init__(self, database: Database, clock: Clock | None = None) -> None:
        self.database, self.clock = database, clock or Clock()
        self.replica: Replica | None = None
        self.tray: Tray | None = None
        """Once set, whoever signs in is at a remote terminal."""
        with database.reading() as db:
            first = select(func.min(Partner.id)).where(Partner.type == PartnerType.LIBRARY)
            home = db.get_one(Partner, db.scalar(first))
            self._home_id, self.name = home.id, home.name

    def sign_in(self, role: str, user: str = "", password: str = "") -> Session:
        """Staff give their initials, R a reader number, and L nothing unless the library asks."""
        wanted = role_named(role)
        actor = self._visitor(password) if wanted is Role.L else signin.sign_in(self.database, wanted, user, password)
        if actor is None:
            raise NotPermitted(_("The name or password is wrong, or that role is not yours."))
        return Session(self.database, self.clock, actor, self.tray, self.replica)

    def as_operator(self) -> Session:
        """For whoever runs the machine: no password, every right, and journalled as the operator."""
        return Session(self.database, self.clock, Actor(None, self._home_id))

    def catalogue_is_open(self) -> bool:
        return self._catalogue_hash() is None

    def _catalogue_hash(self) -> str | None:
        with self.database.reading() as db:
            return db.scalar(select(SettingValue.value).where(SettingValue.name == CATALOGUE_PASSWORD.name))

    def _visitor(self, password: str) -> Actor | None:
        stored = self._catalogue_hash()
        admitted = not stored or signin.attempt(self.database, signin.account_name(Role.L, ""), stored, password)
        return Actor(Role.L, self._home_id) if admitted else None

    def close(self) -> None:
        self.database.close()
        if self.replica:
            self.replica.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> None:
        self.close()


def open_library(location: Location | None = None) -> Library:
    """Open the library at a path or URL; by default `ILS_DB`, or else the user's own."""
    return library_in(Database(locate(location)))


def library_in(database: Database) -> Library:
    try:
        if (version := version_of(database)) != known_versions()[-1]:
            raise Refused(_("{place} was written by an older ils. Run “ils upgrade” first.", place=database))
        database.hold_to(version)
        library = Library(database)
        if not database.file and (address := os.environ.get("ILS_REPLICA")):
            library.replica = Replica(address)
        return library
    except BaseException:
        database.close()
        raise


def _no_library(database: Database) -> NoLibrary:
    return NoLibrary(_("There is no library at {place}. Make one with “ils init”.", place=database))


def version_of(database: Database) -> str:
    """The version of a library's tables, provided that it is a library and that this program knows the version."""
    if database.file and not database.file.exists():
        raise _no_library(database)
    with database.connected() as connection:
        version = stored_version(connection)
        if version is None and not inspect(connection).get_table_names():
            raise _no_library(database)
    if version is None:
        raise Invalid(_("{place} is another program's database, not a library.", place=database))
    if version not in known_versions():
        raise Refused(_("{place} was written by a newer ils. Update the program to open it.", place=database))
    return version
