"""The connection to a library's database, and the unit of work on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, make_url, orm
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError

from ils.core.engines import rules_for
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.log import unexpected
from schema.tables import all_tables


def _url(location: str) -> URL:
    if "://" not in location:
        return URL.create("sqlite", database=str(Path(location).expanduser().absolute()))
    try:
        url = make_url(location.replace("postgres://", "postgresql://", 1))
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("sqlite", "postgresql"):
        raise Invalid(_("A library is named by a file's path or by a postgresql:// address."))
    return url


class Database:
    def __init__(self, location: str, *, every_table: bool = True) -> None:
        """One thread that only reads can do with the tables that it has imported, and starts the sooner."""
        if every_table:
            all_tables()
        self.url = _url(location)
        self.rules = rules_for(self.url.get_backend_name())
        self.engine = self.rules.connect(self.url)

    @property
    def file(self) -> Path | None:
        return Path(self.url.database or "") if self.engine.name == "sqlite" else None

    def __str__(self) -> str:
        return str(self.file or self.url.difference_update_query(["password"]).render_as_string(hide_password=True))

    @contextmanager
    def connected(self) -> Iterator[Connection]:
        """A connection that rolls back unless committed, and whose failures come in plain words."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except IntegrityError as error:
            unexpected(error)
            raise Refused(_("That conflicts with other data in the library. Nothing was changed.")) from error
        except DBAPIError as error:
            if meaning := self.rules.explain(error):
                raise Refused(meaning) from error
            raise

    @contextmanager
    def reading(self) -> Iterator[orm.Session]:
        with self.connected() as connection, orm.Session(connection) as db:
            self.rules.begin_reading(connection)
            yield db

    @contextmanager
    def writing(self) -> Iterator[orm.Session]:
        with self.connected() as connection, orm.Session(connection) as db:
            self.rules.begin_writing(connection)
            yield db
            db.flush()
            connection.commit()

    @contextmanager
    def overhauling(self, first: Callable[[], object] = lambda: None) -> Iterator[Connection]:
        """For changing or refilling whole tables, all or nothing. During `first`, others can read but not write."""
        with self.connected() as connection, self.rules.overhauling(connection):
            first()
            self.rules.hold_readers(connection)
            yield connection

    def close(self) -> None:
        self.engine.dispose()
