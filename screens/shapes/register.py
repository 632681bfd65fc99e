"""The register: a work queue whose rows are added and edited through forms."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar

from ils.core.i18n import N_, _
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb

Row = TypeVar("Row")


class Filling(NamedTuple):
    heading: str
    """Marked with `N_`."""
    transaction: Callable[..., Any]
    asks: Sequence[Ask]


class Register(Queue[Row]):
    ADD: ClassVar[Filling]
    EDIT: ClassVar[Filling]

    def naming(self, row: Row) -> Mapping[str, object]:
        """The argument that tells the editing transaction which row is meant."""
        raise NotImplementedError

    @classmethod
    def class_verbs(cls) -> list[Verb]:
        add = Verb("a", N_("Add"), cls.add, cls.ADD.transaction)
        return [Verb("enter,e", N_("Edit"), cls.edit, cls.EDIT.transaction), add, *super().class_verbs()]

    async def add(self) -> None:
        if added := await self.ask(Form(_(self.ADD.heading), self.ADD.transaction, self.ADD.asks)):
            self.go_to(added)
            self.say(_("Added."))

    async def edit(self, row: Row) -> None:
        heading, transaction, asks = self.EDIT
        if await self.ask(Form(_(heading), transaction, asks, given=self.naming(row), values=row)):
            self.say(_("Saved."))
