"""Verifying a library's data."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from sqlalchemy import exists, func, select, text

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
    checks, problems = CHECKS.all(), list[str]()
    for done, (label, run) in enumerate(checks.items()):
        work.progress(_(label), done / len(checks))
        problems += islice(run(work), MOST_PROBLEMS_OF_A_KIND)
    return Verdict(tuple(map(_, checks)), tuple(problems))


@check(N_("The database file"))
def file_is_sound(work: Work) -> Iterator[str]:
    if work.database.file:
        for finding in work.db.scalars(text("PRAGMA quick_check")).all():
            if finding != "ok":
                yield _("The file is damaged: {finding}", finding=finding)


@check(N_("Links between tables"))
def parents_exist(work: Work) -> Iterator[str]:
    for table in all_tables().sorted_tables:
        for key in table.foreign_keys:
            parent = key.column.table.alias()
            orphaned = key.parent.is_not(None) & ~exists().where(parent.c[key.column.name] == key.parent)
            if count := work.db.scalar(select(func.count()).select_from(table).where(orphaned)):
                message = _("{count} rows of {column} point to a missing row of {parent}.")
                yield message.format(count=count, column=key.parent, parent=key.column.table.name)
