"""The report: figures and findings to read, and keys for what follows from them."""

from collections.abc import Iterable

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from screens.shapes.base import Shape
from screens.widgets.facts import Fact, Facts


class Report(Shape[None]):
    """A screen gives `read`, which is called when it opens and after every verb."""

    def body(self) -> ComposeResult:
        yield VerticalScroll(Facts(), classes="report")

    async def read(self) -> Iterable[Fact]:
        raise NotImplementedError

    def on_mount(self) -> None:
        self.acted()

    def acted(self) -> None:
        async def show() -> None:
            self.query_one(Facts).show(await self.read())
            self.refresh_bindings()

        self.start(show, replacing="read")
