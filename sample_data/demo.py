"""Making the demo library, dated from today."""

import pkgutil
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from zlib import crc32

from sqlalchemy import select
from sqlalchemy.exc import DBAPIError

from ils.admin.setup import create_library
from ils.core.clock import Clock
from ils.core.errors import IlsError, NoLibrary, Refused
from ils.core.i18n import _
from ils.core.library import open_library
from ils.core.location import data_folder
from ils.core.work import Progress, Watcher
from sample_data import chapters
from sample_data.accounts import ADMINISTRATOR, PASSWORD
from sample_data.stage import Stage
from schema.system import SettingValue
from schema.tables import all_tables

FOUNDED_DAYS_AGO = 800
_MADE_ON = "demo_made_on"


def make_demo(location: str | None, watcher: Watcher, *, fresh: bool = False) -> str:
    """Return the place of today's demo. Only the demo's own file, or an earlier demo, is ever replaced."""
    place = location or str(data_folder() / "demo.db")
    try:
        made_on = _made_on(place)
    except NoLibrary:
        made_on = ""
    except (IlsError, DBAPIError):
        if location:
            raise
        made_on = ""
    if location and made_on is None:
        raise Refused(_("{place} is a real library, so the demo is not put there.", place=location))
    if made_on == _edition() and not fresh:
        return place
    if "://" not in place:
        for suffix in ("", "-wal", "-shm"):
            Path(place + suffix).expanduser().unlink(missing_ok=True)
    elif made_on:
        return place
    _build(place, watcher)
    return place


def _edition() -> str:
    """Today, and the tables as they are now: a demo is made anew rather than upgraded."""
    columns = " ".join(str(column) for table in all_tables().sorted_tables for column in table.columns)
    return f"{Clock().now().date()} {crc32(columns.encode()):x}"


def _made_on(place: str) -> str | None:
    with open_library(place) as library, library.database.reading() as db:
        return db.scalar(select(SettingValue.value).filter_by(name=_MADE_ON))


def _build(place: str, watcher: Watcher) -> None:
    today = Clock().now().date()
    founding = {
        "library": "BAD",
        "name": "Badia Library",
        "admin": ADMINISTRATOR.initials,
        "password": PASSWORD,
    }
    with create_library(place, Clock(today - timedelta(FOUNDED_DAYS_AGO)), **founding) as library:

        def mark(made_on: str) -> None:
            with library.database.writing() as db:
                db.merge(SettingValue(name=_MADE_ON, value=made_on))

        mark("unfinished")
        names = sorted(module.name for module in pkgutil.iter_modules(chapters.__path__))
        for done, name in enumerate(names):
            watcher(Progress(_("Making the demo library"), done / len(names)))
            import_module(f"{chapters.__name__}.{name}").play(Stage(library, today))
        mark(_edition())
