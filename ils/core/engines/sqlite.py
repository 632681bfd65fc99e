"""SQLite: one file, a write-ahead log, every commit synced."""

import sqlite3
import time

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DBAPIError, OperationalError

from ils.core.engines import LOCK_WAIT_SECONDS
from ils.core.i18n import N_, _

_PRAGMAS = ("foreign_keys=ON", "synchronous=FULL", "cache_size=-131072", "journal_size_limit=134217728")
_POLL_SECONDS = 0.001
_DAMAGED = N_("The library's file is damaged; restore it from a backup.")
_MEANINGS = {
    sqlite3.SQLITE_BUSY: N_("The library is locked by another program. Nothing was changed; try again."),
    sqlite3.SQLITE_READONLY: N_("The library's file is read-only. Nothing was changed."),
    sqlite3.SQLITE_FULL: N_("The disk is full. Nothing was changed; make room and try again."),
    sqlite3.SQLITE_IOERR: N_("The disk failed or is full. Nothing was changed."),
    sqlite3.SQLITE_CANTOPEN: N_("The library's file cannot be opened; check its folder and permissions."),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: N_("That file is not a library, or it is damaged."),
}


def connect(url: URL) -> Engine:
    # The driver begins no transactions of its own: the two functions below do.
    driver = {"isolation_level": None, "timeout": LOCK_WAIT_SECONDS, "cached_statements": 512}
    engine = create_engine(url, connect_args=driver, hide_parameters=True, pool_use_lifo=True, max_overflow=-1)

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _record: object) -> None:
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    return engine


def begin_reading(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN")


def begin_writing(connection: Connection) -> None:
    # SQLite's own wait backs off to 100 ms, and would sleep through the gaps between a load's batches.
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    connection.exec_driver_sql("PRAGMA busy_timeout=0")
    try:
        while not _try_lock(connection, last_try=time.monotonic() > deadline):
            time.sleep(_POLL_SECONDS)
    finally:
        connection.exec_driver_sql(f"PRAGMA busy_timeout={LOCK_WAIT_SECONDS * 1000}")


def _try_lock(connection: Connection, *, last_try: bool) -> bool:
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    except OperationalError as error:
        if last_try or _code(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


def reserve_ids(connection: Connection, table: str, count: int) -> list[int]:
    last = connection.exec_driver_sql("SELECT seq FROM sqlite_sequence WHERE name = ?", (table,)).scalar() or 0
    return list(range(last + 1, last + 1 + count))


def _code(error: DBAPIError) -> int:
    return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF


def explain(error: DBAPIError) -> str | None:
    meaning = _MEANINGS.get(_code(error))
    return _(meaning) if meaning else None
