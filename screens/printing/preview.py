"""A document on screen."""

from collections.abc import Awaitable, Callable

from textual.app import ComposeResult
from textual.widgets import Log

from ils.core.i18n import N_
from ils.printing.showing import Preview
from screens.shapes.base import Shape

PAGE_BREAK = "┄" * 24
NARROWEST = 24


class Paper(Shape[None]):
    HELP = N_("The words of the document, as plain text. On paper it has the letterhead, and barcodes that scan.")

    def __init__(self, heading: str, read: Callable[[int], Awaitable[Preview]]) -> None:
        """`read` is given the width that there is."""
        super().__init__(heading)
        self._read = read

    def body(self) -> ComposeResult:
        yield Log(auto_scroll=False)

    def on_mount(self) -> None:
        async def show() -> None:
            preview = await self._read(max(self.app.size.width - 3, NARROWEST))
            self.query_one(Log).write(preview.text.replace("\f", PAGE_BREAK))

        self.start(show)
