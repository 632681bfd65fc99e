"""Running the day's timed work, and remembering how it went."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ils.core.clock import Clock
from ils.core.errors import Cancelled, IlsError, NotFound
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.log import unexpected
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.session import Session
from ils.core.tallies import waiting_for
from ils.core.timed_work import TIMED_WORK, TimedWork
from ils.core.transactions import Access, declared, transaction
from ils.core.tray import fault
from ils.core.work import Work
from roles.actor import Actor
from schema.upkeep import TimedRun

OVERDUE_AFTER = timedelta(days=2)


@dataclass(frozen=True)
class TimedLine:
    name: str
    label: str
    about: str
    wanted: bool
    """False while the settings leave it out."""
    at: datetime | None
    failed: bool
    overdue: bool
    outcome: str


@dataclass(frozen=True)
class Night:
    failed: int
    work: tuple[TimedLine, ...]


def _in_order() -> list[TimedWork]:
    return sorted(TIMED_WORK.all().values(), key=lambda piece: piece.order)


def _line(work: Work, piece: TimedWork) -> TimedLine:
    run, wanted = work.db.get(TimedRun, piece.name), piece.wanted(work)
    overdue = wanted and (run is None or work.now - run.at > OVERDUE_AFTER)
    at, failed, outcome = (run.at, wanted and run.failed, run.outcome) if run else (None, False, "")
    about = _(declared(piece.transaction).summary)
    return TimedLine(piece.name, _(piece.label), about, wanted, at, failed, overdue, outcome)


def note_run(work: Work, piece: TimedWork, outcome: str, *, failed: bool = False) -> None:
    with work.batch():
        work.db.merge(TimedRun(name=piece.name, at=work.now, failed=failed, outcome=outcome))


@transaction("nightly.run", Access.BATCHES)
def run_nightly(work: Work, only: Line = "") -> Night:
    """Run the nightly work.

    A piece that fails does not stop the rest. `only` names one piece by its transaction.
    """
    pieces = [piece for piece in _in_order() if (piece.name == only if only else piece.wanted(work))]
    if only and not pieces:
        names = ", ".join(piece.name for piece in _in_order())
        raise NotFound(_("The nightly work has no “{name}”. It has: {names}.", name=only, names=names), argument="only")
    operator = Session(work.database, Clock(work.today), Actor(None, work.actor.library_id))
    for done, piece in enumerate(pieces):
        work.progress(_(piece.label), done / len(pieces))
        try:
            outcome = piece.outcome(operator.run(piece.transaction, work.watcher, **piece.arguments))
        except Cancelled:
            raise
        except IlsError as error:
            note_run(work, piece, error.message, failed=True)
        except Exception as error:
            note_run(work, piece, fault(error) if work.tray else unexpected(error), failed=True)
        else:
            note_run(work, piece, outcome)
    lines = tuple(_line(work, piece) for piece in pieces)
    return Night(sum(line.failed for line in lines), lines)


@transaction("nightly.list", Access.READ)
def list_nightly(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[TimedLine]:
    """List the nightly work, with when it last ran."""
    lines = [_line(work, piece) for piece in _in_order()]
    return Page(len(lines), tuple(lines[offset : offset + limit]))


@waiting_for("nightly.list")
def neglected(work: Work) -> int:
    return sum(line.failed or line.overdue for line in list_nightly(work).rows)
