"""The little that differs between SQLite and PostgreSQL."""

from typing import Protocol

from sqlalchemy import URL, Connection, Engine
from sqlalchemy.exc import DBAPIError

LOCK_WAIT_SECONDS = 30


class EngineRules(Protocol):
    def connect(self, url: URL) -> Engine: ...

    def begin_reading(self, connection: Connection) -> None:
        """Start a transaction that sees one state of the library and holds nobody up."""

    def begin_writing(self, connection: Connection) -> None:
        """Start a transaction holding the one write lock, so that what it reads cannot change under it."""

    def reserve_ids(self, connection: Connection, table: str, count: int) -> list[int]:
        """Ids for rows about to be inserted in bulk, rising, and never used before."""

    def explain(self, error: DBAPIError) -> str | None:
        """What a failure of the database itself means to a person; None if it is the program's fault."""


def rules_for(name: str) -> EngineRules:
    from ils.core.engines import postgresql, sqlite

    return sqlite if name == "sqlite" else postgresql
