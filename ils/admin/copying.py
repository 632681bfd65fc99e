"""Copying a whole library between databases of either engine.

The tables are read from the database, not from today's classes, so that an older library can be copied too.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection
from sqlalchemy.exc import DataError, IntegrityError

from ils.admin.setup import new_database
from ils.core.database import Database
from ils.core.engines import rules_for
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.library import version_of
from ils.core.work import Progress, Watcher
from schema.migrations import is_word_index, migrate, stored_version

ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Copied:
    db: str
    tables: int
    rows: int


@dataclass
class _Tally:
    """Enough to tell whether two tables hold the same rows, in whatever order."""

    rows: int = 0
    digest: int = 0

    def add(self, rows: list[tuple[Any, ...]]) -> None:
        self.rows += len(rows)
        self.digest += sum(map(hash, rows))


def copy_library(source: Database, location: str, watcher: Watcher | None = None) -> Copied:
    """Copy the library as it is at this moment into an empty database, all or nothing. People may go on working."""
    version_of(source)
    with closing(Database(location)) as target, snapshot_of(source) as reading, new_database(target) as writing:
        migrate(writing, stored_version(reading) or "")
        counts = refill(reading, writing, watcher)
    return Copied(str(target), len(counts), sum(counts))


@contextmanager
def snapshot_of(database: Database) -> Iterator[Connection]:
    with database.reading() as db:
        yield db.connection()


def refill(source: Connection, target: Connection, watcher: Watcher | None = None) -> list[int]:
    """Give the target the rows of a source of the same version, and count each table's. No id is given out again."""
    rules, tables = rules_for(target.dialect.name), _tables(target)
    rules.empty(target, [table.name for table in tables])
    counts = []
    for done, table in enumerate(tables):
        report = partial(watcher or (lambda _progress: None), Progress(_("Copying the library"), done / len(tables)))
        counts.append(_copy_table(table, source, target, report))
    rules.skip_ids(target, rules_for(source.dialect.name).last_ids(source))
    rules.rebuild_indexes(target)
    return counts


def _tables(connection: Connection) -> list[sa.TableClause]:
    """Parents first."""
    inspector = sa.inspect(connection)
    columns = inspector.get_multi_columns()
    return [
        sa.table(
            name,
            *(sa.column(each["name"], each["type"]) for each in columns[None, name] if not is_word_index(each["name"])),
        )
        for name, _keys in inspector.get_sorted_table_and_fkc_names()
        if name and name != "ils_version" and not is_word_index(name)
    ]


def _carried(column: sa.ColumnClause[Any]) -> sa.ColumnElement[Any]:
    """The column in a type that both engines know. JSON travels as its text."""
    if isinstance(column.type, sa.JSON):
        return sa.cast(column, sa.Text)
    return sa.type_coerce(column, column.type.as_generic()) if not isinstance(column.type, sa.String) else column


def _stretches(table: sa.TableClause, connection: Connection) -> Iterator[list[tuple[Any, ...]]]:
    query = sa.select(*map(_carried, table.columns)).execution_options(yield_per=ROWS_AT_ONCE)
    with connection.execute(query) as result:
        for rows in result.partitions():
            yield [*map(tuple, rows)]


def _copy_table(table: sa.TableClause, source: Connection, target: Connection, report: Callable[[], object]) -> int:
    sent, arrived, dialect = _Tally(), _Tally(), target.dialect
    converters = [_carried(column).type.dialect_impl(dialect).bind_processor(dialect) for column in table.columns]

    def rows() -> Generator[list[Any], None, None]:
        for stretch in _stretches(table, source):
            report()
            sent.add(stretch)
            for row in stretch:
                yield [convert(value) if convert else value for convert, value in zip(converters, row, strict=True)]

    try:
        with closing(rows()) as ready:
            rules_for(dialect.name).insert_many(target, table.name, table.columns.keys(), ready)
    except (DataError, IntegrityError) as error:
        cause = str(error.orig).partition("\n")[0]
        message = _("The table {table} cannot be copied: {cause}. Nothing was changed; run “ils check”.")
        raise Refused(message.format(table=table.name, cause=cause)) from error
    for stretch in _stretches(table, target):
        arrived.add(stretch)
    if arrived != sent:
        raise Refused(_("The copy of the table {table} differs from it. Nothing was changed.", table=table.name))
    return sent.rows
