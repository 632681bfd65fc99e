"""Backing up while people work."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from ils.admin.nightly import note_run
from ils.admin.snapshots import COMPANIONS, backup_folder, dated_file, short_name, write_snapshot
from ils.core.errors import DatabaseFailure, Invalid, NeedsConfirmation, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import OutputFile, Whole
from ils.core.settings import Setting
from ils.core.timed_work import TimedWork
from ils.core.transactions import Access, transaction
from ils.core.work import Work

BACKUP_DAYS = Setting(
    "backup_days",
    Whole(0, 3650),
    7,
    N_("Days of backups to keep"),
    N_("The nightly work makes a backup, and keeps those of this many different days. With 0 it makes none."),
)


@dataclass(frozen=True)
class Backup:
    file: Path
    bytes: int


def _described(backup: Backup) -> str:
    return _("{name}, {size} MB", name=backup.file.name, size=max(round(backup.bytes / 1e6), 1))


@transaction("library.backup", Access.BATCHES)
def back_up(work: Work, file: OutputFile | None = None, overwrite: bool = False) -> Backup:
    """Back the library up.

    Without `file`, the backup gets a dated name in the folder of backups, where the oldest make way.
    """
    if file:
        _require_fit(work, file, overwrite=overwrite)
    target = file.resolve() if file else dated_file(work.database, work.now)
    work.progress(_("Copying the library"))
    write_snapshot(work.database, target, work.watcher)
    backup = Backup(target, target.stat().st_size)
    if not file:
        _drop_oldest(work, target)
    with suppress(DBAPIError, DatabaseFailure):  # A library that cannot be written to is backed up all the same.
        note_run(work, BACKUP, _described(backup))
    return backup


def _require_fit(work: Work, file: Path, *, overwrite: bool) -> None:
    if work.tray:
        raise Refused(_("A backup holds every reader and password, so it stays on the server."), argument="file")
    own = work.database.file
    in_use = any(Path(f"{file.resolve()}{ending}").exists() for ending in COMPANIONS)
    if in_use or (own and str(file.resolve()) in (f"{own.resolve()}{ending}" for ending in COMPANIONS)):
        raise Invalid(_("{path} is part of an open database; choose another name.", path=file), argument="file")
    if file.exists() and not file.is_file():
        raise Invalid(_("A backup goes into an ordinary file, which {path} is not.", path=file), argument="file")
    if file.exists() and not overwrite:
        raise NeedsConfirmation(_("{path} exists already.", path=file), argument="overwrite")


def _drop_oldest(work: Work, newest: Path) -> None:
    """Only dated backups go, and by whole days, so that many on one day push none of the others out."""
    dated = re.compile(rf"{re.escape(short_name(work.database))}-(\d{{4}}-\d\d-\d\d)-\d{{6}}(\.\d+)?\.db")
    days = {path: named[1] for path in backup_folder(work.database).iterdir() if (named := dated.fullmatch(path.name))}
    kept = sorted(set(days.values()))[-BACKUP_DAYS.get(work) :]
    for path, day in days.items():
        if day not in kept and path != newest:
            path.unlink(missing_ok=True)


BACKUP = TimedWork(900, N_("Back up"), back_up, _described, wanted=lambda work: BACKUP_DAYS.get(work) > 0)
