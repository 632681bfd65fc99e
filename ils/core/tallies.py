"""How much work waits behind each line of a menu."""

from collections.abc import Callable

from ils.core.registry import Registry
from ils.core.work import Work

Tally = Callable[[Work], int | None]
"""None for an actor to whom no count applies."""
TALLIES: Registry[Tally] = Registry()


def waiting_for(transaction: str) -> Callable[[Tally], Tally]:
    """Declare the count of what waits for a transaction. It is shown to those who may run it."""
    return lambda tally: TALLIES.add(transaction, tally)
