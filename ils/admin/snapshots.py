"""A library's state in one private SQLite file, whatever its engine. The file opens as a library itself."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

from ils.admin.copying import copy_library
from ils.admin.setup import make_private_file
from ils.core.database import Database
from ils.core.errors import Invalid, Refused
from ils.core.files import clear_abandoned, sync_folder
from ils.core.i18n import _
from ils.core.location import data_folder
from ils.core.work import Progress, Watcher

COMPANIONS = ("-wal", "-shm", "-journal")
"""The endings of the files that SQLite keeps beside a database."""


def backup_folder(database: Database) -> Path:
    """`ILS_BACKUPS`; else `backups` beside the library's file, or in the user's data folder for PostgreSQL."""
    if named := os.environ.get("ILS_BACKUPS"):
        return Path(named).expanduser().absolute()
    return (database.file.parent if database.file else data_folder()) / "backups"


def short_name(database: Database) -> str:
    return Path(database.url.database or "library").stem


def dated_file(database: Database, now: datetime, occasion: str = "") -> Path:
    """A name in the folder of backups that no file has yet."""
    stem = "-".join(filter(None, (short_name(database), occasion, f"{now:%Y-%m-%d-%H%M%S}")))
    names = (backup_folder(database) / f"{stem}{f'.{again}' if again else ''}.db" for again in count())
    return next(name for name in names if not name.exists())


@contextmanager
def scratch_file(folder: Path) -> Iterator[Path]:
    """A place for a draft, on the disk where it will stay; it goes with whatever SQLite puts beside it."""
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        clear_abandoned(folder, ".ils-draft-*")
        with tempfile.TemporaryDirectory(prefix=".ils-draft-", dir=folder) as scratch:
            yield Path(scratch) / "draft.db"
    except OSError as error:
        raise Invalid(_("{path} cannot be written: {cause}.", path=folder, cause=error.strerror)) from error


def write_snapshot(database: Database, file: Path, watcher: Watcher | None = None) -> None:
    """The file takes its name only once it is whole, verified and on the disk."""
    with scratch_file(file.parent) as draft:
        if database.file:
            copy_pages(database.file, draft)
        else:
            copy_library(database, str(draft), watcher)
        if watcher:
            watcher(Progress(_("Verifying the backup"), None))
        if finding := damage_in(draft):
            raise Refused(_("The library is damaged, so no backup was made: {finding}", finding=finding))
        with closing(sqlite3.connect(draft)) as connection:
            connection.execute("PRAGMA journal_mode=DELETE")  # One file, which a read-only disk can hold.
        with draft.open("r+b") as whole:
            os.fsync(whole.fileno())
        draft.replace(file)
        sync_folder(file.parent)


def copy_pages(source: Path, target: Path) -> None:
    """In one step, and so from one snapshot, which holds no writer up."""
    make_private_file(target)
    try:
        with closing(sqlite3.connect(source)) as reading, closing(sqlite3.connect(target)) as writing:
            reading.backup(writing)
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            message = _("{path} cannot be copied: the disk failed or is full. Nothing was changed.", path=source)
            raise Refused(message) from error
        raise Invalid(_("{path} cannot be copied: {cause}.", path=source, cause=error)) from error


def damage_in(file: Path) -> str:
    """SQLite's first finding, having read every page and index; empty if there is none."""
    try:
        with closing(sqlite3.connect(file)) as connection:
            [finding] = connection.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.OperationalError as error:
        raise Refused(_("{path} cannot be read: {cause}.", path=file, cause=error)) from error
    except sqlite3.DatabaseError as error:
        return str(error)
    return "" if finding == "ok" else " ".join(finding.split())
