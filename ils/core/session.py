"""The one runner: it checks the right, parses the arguments, journals and commits, whoever calls."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar, overload

from ils.core.arguments import KEEP
from ils.core.clock import Clock
from ils.core.database import Database
from ils.core.errors import DatabaseFailure, Invalid, NotPermitted
from ils.core.i18n import _, speaking
from ils.core.kinds import Choice, Picked, Several
from ils.core.replica import Replica
from ils.core.text import printable
from ils.core.transactions import Access, Transaction, declared
from ils.core.tray import Tray
from ils.core.work import Watcher, Work
from roles.actor import Actor
from roles.table import Role

Result = TypeVar("Result")
OPERATOR = "operator"


class Session:
    """A person signed in as a role. It holds no connection, and may be used from any thread."""

    def __init__(
        self, database: Database, clock: Clock, actor: Actor, tray: Tray | None = None, replica: Replica | None = None
    ) -> None:
        self._database, self._clock, self._tray, self._replica = database, clock, tray, replica
        self.actor = actor

    @overload
    def run(self, transaction: str, watcher: Watcher | None = None, /, **arguments: object) -> Any: ...
    @overload
    def run(
        self, transaction: Callable[..., Result], watcher: Watcher | None = None, /, **arguments: object
    ) -> Result: ...

    def run(self, transaction: str | Callable[..., Any], watcher: Watcher | None = None, /, **arguments: object) -> Any:
        """Run a transaction, given by its name, and return its frozen result."""
        declaration = declared(transaction)

        def run_on(database: Database) -> Any:
            with self._working(database, declaration, writes=declaration.access is Access.WRITE) as work:
                work.watcher = watcher
                return run_within(work, declaration, arguments)

        with self._discreet():
            if self._replica and declaration.replicable and not self.actor.is_staff:
                return self._replica.answer(run_on, otherwise=self._database)
            result = run_on(self._database)
        return self._tray.without_paths(result) if self._tray else result

    @property
    def today(self) -> date:
        return self._clock.now().date()

    def may_run(self, transaction: str | Callable[..., Any]) -> bool:
        return self.actor.may_run(declared(transaction).name)

    def suggest(self, transaction: str | Callable[..., Any], argument: str, typed: str) -> list[Choice]:
        """What a picker offers for one argument, under the same right as the transaction."""
        declaration = declared(transaction)
        kind = declaration.parameters[argument].kind
        kind = kind.each if isinstance(kind, Several) else kind
        with self._discreet(), self._working(self._database, declaration, writes=False) as work:
            return kind.suggest(work, printable(typed[:200])) if isinstance(kind, Picked) else []

    def as_role(self, role: str) -> "Session":
        """The same person in another role that they hold, without signing in again."""
        wanted = role_named(role)
        if not (self.actor.staff_id and wanted.is_staff):
            raise NotPermitted(_("Sign in to work as {role}.", role=wanted))
        with self._database.reading() as db:
            work = Work(self._database, db, replace(self.actor, role=wanted), self._clock.now())
            work.confirm_actor()
        return Session(self._database, self._clock, work.actor, self._tray, self._replica)

    def _discreet(self) -> AbstractContextManager[None]:
        return self._tray.discreet() if self._tray else nullcontext()

    @contextmanager
    def _working(self, database: Database, declaration: Transaction, *, writes: bool) -> Iterator[Work]:
        with speaking(self.actor.language):
            if not self.actor.may_run(declaration.name):
                raise NotPermitted(_("The role {role} may not do this.", role=self.actor.role))
            work = None
            try:
                with ExitStack() as outermost, database.writing() if writes else database.reading() as db:
                    work = Work(database, db, self.actor, self._clock.now(), tray=self._tray, until_committed=outermost)
                    work.confirm_actor()
                    self.actor = work.actor
                    yield work
            except DatabaseFailure as failure:
                if work is None or work.last_batch_ended is None:
                    raise
                kept = _("What had been finished is kept; run it again to do the rest.")
                raise DatabaseFailure(failure.cause, kept) from failure


def run_within(work: Work, declaration: Transaction, arguments: Mapping[str, object]) -> Any:
    """Parse, call and journal, in a unit of work that the caller has opened and will commit."""
    values = _parsed(work, declaration, arguments)
    if declaration.access is not Access.READ:
        _fill_entry(work, declaration, values)
    result = declaration.function(work, **values)
    if declaration.access is Access.WRITE:
        made = getattr(result, "id", None)
        work.entry.result_id = made if isinstance(made, int) else None
        work.db.add(work.entry)
    return result


def role_named(code: str) -> Role:
    try:
        return Role(code.strip().upper())
    except ValueError:
        message = _("“{code}” is not a role. The roles are {roles}.", code=code, roles=" ".join(Role))
        raise Invalid(message, argument="role") from None


def _parsed(work: Work, declaration: Transaction, arguments: Mapping[str, object]) -> dict[str, Any]:
    parameters = declaration.parameters
    for unknown in sorted(arguments.keys() - parameters.keys()):
        message = _("{transaction} has no such argument. It takes: {names}.")
        raise Invalid(message.format(transaction=declaration.name, names=", ".join(parameters)), argument=unknown)
    return {
        name: parameter.parse(work, arguments.get(name))
        for name, parameter in parameters.items()
        if name in arguments or parameter.required
    }


def _fill_entry(work: Work, declaration: Transaction, values: Mapping[str, Any]) -> None:
    """Written before the work is done, while the rows that the arguments name are as they were."""
    entry = work.entry
    entry.at, entry.transaction = work.now, declaration.name
    entry.role, entry.staff_id = work.actor.role or OPERATOR, work.actor.staff_id
    entry.reader_id = work.actor.reader_id or entry.reader_id
    entry.arguments = {
        name: "" if value is None else declaration.parameters[name].kind.written(value)
        for name, value in values.items()
        if value is not KEEP and value != declaration.parameters[name].default
    }
