"""What a terminal needs to know to draw a role's home."""

from dataclasses import dataclass

from ils.core.settings import CLEAR_MINUTES, LOCK_MINUTES
from ils.core.tallies import TALLIES
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from roles.table import Role


@dataclass(frozen=True)
class Terminal:
    library: str
    idle_minutes: int
    waiting: dict[str, int]
    """By the transaction that the work waits for."""


@transaction("terminal.show", Access.READ)
def show_terminal(work: Work, counts: bool = True) -> Terminal:
    """Count the work that waits for this role."""
    idle = CLEAR_MINUTES if work.actor.role is Role.L else LOCK_MINUTES
    tallies = TALLIES.all() if counts else {}
    counted = {name: tally(work) for name, tally in tallies.items() if work.actor.may_run(name)}
    waiting = {name: count for name, count in counted.items() if count is not None}
    return Terminal(work.library.name, idle.get(work), waiting)
