"""Running a report's statement on each engine, under that engine's own guard against writing."""

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from datetime import date
from typing import Any, Protocol

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.reports.sql.readable import FUNCTIONS, readable_columns, vet, without_secrets
from ils.reports.sql.statements import Statement

Values = Mapping[str, str | date | None]
Selection = tuple[list[str], Iterator[Sequence[Any]]]
"""The names of the columns, and the rows."""
LONGEST_VALUE = 1_000_000
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]*[1-9])?")


class Driver(Protocol):
    def selecting(
        self, statement: Statement, values: Values, rows: int, seconds: float
    ) -> AbstractContextManager[Selection]:
        """A context in which up to so many rows can be read, as a `Selection`."""

    def interrupt(self) -> None:
        """From another thread."""


def _whole(prefix: str, text: str, rows: int) -> str:
    return f"{without_secrets(prefix)} SELECT * FROM ({text}) AS report LIMIT {rows}"


def _rejected(cause: str) -> Invalid:
    return Invalid(_("The database answers: {cause}", cause=cause[:300]), argument="sql")


class Sqlite:
    """Its authorizer is asked about every action, column and function of a statement."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection, self._objection = connection, ""

    def interrupt(self) -> None:
        self._connection.interrupt()

    def _authorize(self, action: int, table: str | None, name: str | None, *_where: object) -> int:
        if action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_RECURSIVE):
            return sqlite3.SQLITE_OK
        if action == sqlite3.SQLITE_FUNCTION:
            allowed, objection = name in FUNCTIONS, _("A report cannot use the function “{name}”.", name=name)
        elif action == sqlite3.SQLITE_READ:
            allowed = not name or name in readable_columns().get(table or "", ())
            objection = _("A report cannot read “{name}”.", name=f"{table}.{name}")
        else:
            allowed, objection = False, _("A report only reads the library's tables.")
        self._objection = self._objection or ("" if allowed else objection)
        return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY

    @staticmethod
    def _bound(value: str | date | None) -> object:
        """SQLite would find any text greater than any count."""
        if isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value):
            number = float(value) if "." in value else int(value)
            return number if str(number) == value else value
        return value.isoformat() if isinstance(value, date) else value

    @contextmanager
    def selecting(self, statement: Statement, values: Values, rows: int, seconds: float) -> Iterator[Selection]:
        connection, names = self._connection, statement.parameters
        known = connection.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
        tables = {"sqlite_master", "sqlite_schema", "sqlite_dbpage", "dbstat", *(name.lower() for (name,) in known)}
        vet(statement, schemas=("main", "temp"), tables=tables, functions=())
        text = _whole("main.", statement.text(lambda name: f"?{names.index(name) + 1}"), rows)
        longest = connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE)
        connection.set_authorizer(self._authorize)
        try:
            with closing(connection.execute(text, [self._bound(values[name]) for name in names])) as cursor:
                # In a subquery, the second column of one name is called name:1.
                yield [re.sub(r":\d+$", "", column[0]) for column in cursor.description], cursor
        except sqlite3.Error as error:
            raise (Invalid(self._objection, argument="sql") if self._objection else _rejected(str(error))) from error
        finally:
            connection.set_authorizer(None)
            connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, longest)


class Postgresql:
    """The library's account may be unable to make a weaker role, so names are vetted against the server's lists."""

    _KNOWN = (
        "SELECT nspname FROM pg_namespace",
        "SELECT relname FROM pg_class WHERE relkind NOT IN ('i', 'I') AND pg_table_is_visible(oid)",
        "SELECT DISTINCT proname FROM pg_proc",
    )

    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def interrupt(self) -> None:
        self._connection.cancel_safe()

    @contextmanager
    def selecting(self, statement: Statement, values: Values, rows: int, seconds: float) -> Iterator[Selection]:
        import psycopg
        from psycopg.sql import Literal

        connection = self._connection
        try:
            schemas, tables, functions = (
                {name.lower() for (name,) in connection.execute(query)} for query in self._KNOWN
            )
            vet(statement, schemas=schemas, tables=tables, functions=functions)
            # A quoted value takes its type from each place where it stands, which a bound one cannot.
            text = _whole("", statement.text(lambda name: Literal(values[name]).as_string(connection)), rows)
            with connection.transaction(force_rollback=True), connection.cursor("report") as cursor:
                connection.execute(
                    "SET LOCAL transaction_read_only = on; SET LOCAL standard_conforming_strings = on;"
                    f" SET LOCAL cursor_tuple_fraction = 1; SET LOCAL statement_timeout = {int(seconds * 1000) + 1000}"
                )
                cursor.execute(text.encode())
                yield [column.name for column in cursor.description], iter(cursor)
        except psycopg.Error as error:
            raise _rejected(error.diag.message_primary or str(error)) from error


def driver_for(connection: Any) -> Driver:
    return Sqlite(connection) if isinstance(connection, sqlite3.Connection) else Postgresql(connection)
