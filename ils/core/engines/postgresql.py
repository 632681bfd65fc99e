"""PostgreSQL. Writers take turns here as they do on SQLite, so that both engines behave alike."""

from sqlalchemy import URL, Connection, Engine, create_engine
from sqlalchemy.exc import DBAPIError, OperationalError

from ils.core.engines import LOCK_WAIT_SECONDS
from ils.core.errors import Refused
from ils.core.i18n import N_, _

_WRITE_LOCK = 1980
_MEANINGS = {
    "55P03": N_("The library is locked by another program. Nothing was changed; try again."),
    "25006": N_("This database is read-only. Nothing was changed."),
    "53100": N_("The disk is full. Nothing was changed; make room and try again."),
    "42501": N_("The database account lacks a privilege that the library needs."),
}


def connect(url: URL) -> Engine:
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            connect_args={
                "connect_timeout": 10,
                "options": f"-c lock_timeout={LOCK_WAIT_SECONDS}s -c jit=off",
            },
            hide_parameters=True,
            pool_pre_ping=True,
            pool_use_lifo=True,
        )
    except ModuleNotFoundError:
        raise Refused(_("PostgreSQL needs the extra “postgres”: install ils[postgres].")) from None


def begin_reading(connection: Connection) -> None:
    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")


def begin_writing(connection: Connection) -> None:
    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")


def reserve_ids(connection: Connection, table: str, count: int) -> list[int]:
    query = "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s) ORDER BY 1"
    return list(connection.exec_driver_sql(query, (table, count)).scalars())


def explain(error: DBAPIError) -> str | None:
    if meaning := _MEANINGS.get(getattr(error.orig, "sqlstate", None) or ""):
        return _(meaning)
    if isinstance(error, OperationalError):
        cause = str(error.orig).strip().partition("\n")[0]
        return _("The database server cannot be reached: {cause}", cause=cause)
    return None
