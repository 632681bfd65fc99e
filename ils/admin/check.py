"""Verifying a library's data."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from sqlalchemy import ForeignKey, Select, exists, func, select, text
from sqlalchemy.exc import DatabaseError, OperationalError

from ils.core.checks import CHECKS, check
from ils.core.i18n import N_, _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.tables import all_tables

MOST_PROBLEMS_OF_A_KIND = 50


@dataclass(frozen=True)
class Verdict:
    checked: tuple[str, ...]
    problems: tuple[str, ...]


@transaction("library.check", Access.READ)
def check_library(work: Work) -> Verdict:
    """Verify the library's data."""
    work.progress(the_file := _("The database file"), 0)
    if damage := _damage(work):  # Nothing that the other checks would read can be trusted.
        return Verdict((the_file,), (*damage, _("Restore the library from a backup.")))
    checks, problems = CHECKS.all(), list[str]()
    for done, (label, run) in enumerate(checks.items()):
        work.progress(_(label), done / len(checks))
        problems += islice(run(work), MOST_PROBLEMS_OF_A_KIND)
    return Verdict((the_file, *map(_, checks)), tuple(problems))


def _damage(work: Work) -> list[str]:
    """What SQLite finds wrong with its file. PostgreSQL speaks up when a bad page is read."""
    try:
        findings = work.db.scalars(text("PRAGMA quick_check")).all() if work.database.file else ()
    except DatabaseError as error:
        if isinstance(error, OperationalError):  # It could not look, which is not to say that there is damage.
            raise
        findings = [str(error.orig)]
    lines = (line for finding in findings for line in finding.splitlines() if line != "ok" and line[:3] != "***")
    return [_("The file is damaged: {finding}", finding=line) for line in islice(lines, MOST_PROBLEMS_OF_A_KIND)]


@cache
def _counting_orphans(key: ForeignKey) -> Select[int]:
    parent = key.column.table.alias()
    orphaned = key.parent.is_not(None) & ~exists().where(parent.c[key.column.name] == key.parent)
    return select(func.count()).select_from(key.parent.table).where(orphaned)


@check(N_("Links between tables"))
def parents_exist(work: Work) -> Iterator[str]:
    connection = work.db.connection()
    for table in all_tables().tables.values():
        for key in table.foreign_keys:
            if count := connection.scalar(_counting_orphans(key)):
                message = _("{count} rows of {column} point to a missing row of {parent}.")
                yield message.format(count=count, column=key.parent, parent=key.column.table.name)
