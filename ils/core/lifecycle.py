"""A lifecycle: the states that a thing passes through, as a table, and the queues in which it waits."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from ils.core.arguments import assign
from ils.core.bulk import insert_rows
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.work import Work
from schema.base import Base
from schema.progress import Queue
from schema.terms import Term

State = TypeVar("State", bound=Term)
Step = TypeVar("Step", bound=Term)


@dataclass(frozen=True)
class Lifecycle(Generic[State, Step]):
    """A step's label completes “it cannot be …”: `received`, `sent back`."""

    name: str
    """What its queues' codes begin with: `order` gives `order.suggested`."""
    steps: Mapping[tuple[State, Step], State]
    waiting: Collection[State] = ()
    """The states in which the thing waits for somebody, and so stands in a queue."""

    def allows(self, state: State, step: Step) -> bool:
        return (state, step) in self.steps

    def after(self, state: State, step: Step, thing: str) -> State:
        """`thing` is how a refusal names it: `Order 12`."""
        if not self.allows(state, step):
            message = _("{thing} cannot be {step}: it stands at “{state}”.")
            raise Refused(message.format(thing=thing, step=_(step.label), state=_(state.label)))
        return self.steps[state, step]

    def queue(self, state: State) -> str:
        return f"{self.name}.{state}"

    def enter(self, work: Work, row: Base, state: State) -> None:
        """Set a row's `state`, and its `queue_code` if it has one."""
        if state in self.waiting:
            insert_rows(work.db, Queue, "code", [(self.queue(state),)], new_only=True)
        if hasattr(row, "queue_code"):
            row.queue_code = self.queue(state) if state in self.waiting else None
        assign(row, state=state)

    def advance(self, work: Work, row: Base, step: Step, thing: str) -> None:
        self.enter(work, row, self.after(row.state, step, thing))  # type: ignore[attr-defined]
