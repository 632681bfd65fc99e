"""Putting a backup in a library's place."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ils.admin.check import check_library
from ils.admin.copying import copy_library, refill, snapshot_of
from ils.admin.snapshots import (
    COMPANIONS,
    backup_folder,
    copy_pages,
    damage_in,
    dated_file,
    scratch_file,
    write_snapshot,
)
from ils.admin.upgrade import bring_up_to_date
from ils.core.clock import Clock
from ils.core.database import Database
from ils.core.errors import Invalid, NoLibrary, Refused
from ils.core.i18n import _, ngettext
from ils.core.library import Library, version_of
from ils.core.location import Location, locate
from ils.core.session import OPERATOR
from ils.core.work import Watcher
from schema.migrations import known_versions, stored_version
from schema.system import JournalEntry


@dataclass(frozen=True)
class Restored:
    db: str
    library: str
    kept: Path | None
    """What was there before, if anything was."""
    problems: tuple[str, ...]


def restore_library(
    location: Location | None, file: Path, watcher: Watcher | None = None, *, despite_problems: bool = False
) -> Restored:
    """Check the backup, keep what it replaces, and replace that whole or not at all."""
    with closing(Database(locate(location))) as target:
        if not file.is_file():
            raise Invalid(_("{path} does not exist, or is not a file.", path=file))
        if target.file and target.file.exists() and file.samefile(target.file):
            raise Invalid(_("{path} is the library itself, not a backup of it.", path=file))
        with _opened(file, backup_folder(target)) as backup:
            problems = backup.as_operator().run(check_library, watcher).problems
            if problems and not despite_problems:
                raise Refused(_objection(problems))
            with backup.database.writing() as db:
                entry = {"at": Clock().now(), "role": OPERATOR, "arguments": {"file": file.name}}
                db.add(JournalEntry(transaction="library.restore", **entry))
            return Restored(str(target), backup.name, _replace(target, backup.database, watcher), problems)


def _objection(problems: tuple[str, ...]) -> str:
    return ngettext(
        "The backup has {count} problem: {first} Nothing was changed; --despite-problems restores it.",
        "The backup has {count} problems, such as: {first} Nothing was changed; --despite-problems restores it.",
        len(problems),
        first=problems[0],
    )


@contextmanager
def _opened(file: Path, folder: Path) -> Iterator[Library]:
    """A sound and up-to-date copy of the backup, which itself stays as it is."""
    with scratch_file(folder) as draft, closing(Database(str(draft))) as database:
        copy_pages(file, draft)
        if finding := damage_in(draft):
            raise Invalid(_("{path} is damaged: {finding}", path=file, finding=finding))
        with database.connected() as connection:
            version = stored_version(connection)
        if version is None:
            raise Invalid(_("{path} is not a backup of a library.", path=file))
        if version not in known_versions():
            raise Refused(_("{place} was written by a newer ils. Update the program to open it.", place=file))
        with database.overhauling() as connection:
            bring_up_to_date(connection)
        yield Library(database)


def _replace(target: Database, backup: Database, watcher: Watcher | None) -> Path | None:
    now = Clock().now()
    try:
        in_place = _can_be_refilled(target)
    except NoLibrary:
        copy_library(backup, str(target.file or target.url.render_as_string(hide_password=False)), watcher)
        return None
    if target.file and not in_place:
        aside = target.file.with_name(dated_file(target, now, "before-restore").name)
        _swap(target, target.file, aside, backup, watcher)
        return aside
    kept = dated_file(target, now, "before-restore")
    # Refilling under the write lock is what open terminals can bear: they wait, then see the restored library.
    keep = partial(write_snapshot, target, kept, watcher)
    with target.overhauling(first=keep) as writing, snapshot_of(backup) as reading:
        refill(reading, writing, watcher)
    return kept


def _can_be_refilled(target: Database) -> bool:
    """If not, it is a file that no terminal of this version can be working in."""
    if target.file and target.file.exists() and damage_in(target.file):
        return False
    try:
        current = version_of(target) == known_versions()[-1]
    except Refused:
        if not target.file:
            raise
        return False
    if not (current or target.file):
        raise Refused(_("{place} was written by an older ils. Restore into an empty database.", place=target))
    return current


def _swap(target: Database, file: Path, aside: Path, backup: Database, watcher: Watcher | None) -> None:
    target.close()
    with scratch_file(file.parent) as draft:
        copy_library(backup, str(draft), watcher)
        for ending in ("", *COMPANIONS):
            if (part := Path(f"{file}{ending}")).exists():
                part.rename(f"{aside}{ending}")
        draft.rename(file)
