"""Bringing a library's tables up to this version of the program."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from ils.admin.snapshots import dated_file, write_snapshot
from ils.core.clock import Clock
from ils.core.database import Database
from ils.core.engines import rules_for
from ils.core.errors import IlsError, Refused
from ils.core.i18n import _
from ils.core.library import version_of
from ils.core.location import Location, locate
from ils.core.log import unexpected
from ils.core.work import Progress, Watcher
from schema.migrations import known_versions, migrate


@dataclass(frozen=True)
class Upgraded:
    was: str
    version: str
    backup: Path | None
    """None if there was nothing to do."""


def upgrade_library(location: Location | None, watcher: Watcher | None = None) -> Upgraded:
    """Back up, then migrate, all or nothing."""
    with closing(Database(locate(location))) as database:
        was, newest = version_of(database), known_versions()[-1]
        if was == newest:
            return Upgraded(was, newest, None)
        backup = dated_file(database, Clock().now(), "before-upgrade")
        with database.overhauling(first=lambda: write_snapshot(database, backup, watcher)) as connection:
            if watcher:
                watcher(Progress(_("Upgrading the tables"), None))
            bring_up_to_date(connection)
        return Upgraded(was, newest, backup)


def bring_up_to_date(connection: Connection) -> None:
    """SQLite forgets the spent ids of a table that a migration rebuilds, so they are put back."""
    rules = rules_for(connection.dialect.name)
    spent = rules.last_ids(connection)
    try:
        migrate(connection)
        rules.skip_ids(connection, spent)
    except IlsError:
        raise
    except Exception as error:
        if isinstance(error, DBAPIError) and rules.explain(error):  # The database's fault, not the migration's.
            raise
        raise Refused(_("The upgrade failed, and nothing was changed. {cause}", cause=unexpected(error))) from error
