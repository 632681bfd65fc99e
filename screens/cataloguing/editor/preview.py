"""Beside the editor: the description as it is typed, and what is doubtful in it."""

import asyncio

from textual.containers import VerticalScroll

from ils.core.i18n import _
from ils.marc.describe import describe
from ils.marc.record import Record
from screens.cataloguing.editor.saving import duplicates_of
from screens.cataloguing.editor.working_copy import UNTITLED
from screens.shapes.base import AnyShape
from screens.widgets.text import QUIET, WARNING, Words, joined, lines, text

LOOKUP_PAUSE_SECONDS = 0.5


class Preview(VerticalScroll, can_focus=False):
    def __init__(self) -> None:
        self._doubts, self._isbd = Words(id="editor-warning"), Words()
        super().__init__(self._doubts, self._isbd, id="editor-preview")

    async def show(self, editor: AnyShape, record: Record, doubts: list[str], *, is_new: bool) -> None:
        """A duplicate is told of while the book is still being described, so that no more is typed in vain."""
        isbd = describe(record).isbd
        self._isbd.show(text(_("The description is shown here as you type."), QUIET) if isbd == UNTITLED else isbd)
        await asyncio.sleep(LOOKUP_PAUSE_SECONDS)
        likeliest = (await duplicates_of(editor, record))[:1] if is_new else ()
        held = [_("May be here already: {title}", title=joined(each.title, each.imprint).plain) for each in likeliest]
        self._doubts.show(lines(text("● ") + text(doubt) for doubt in doubts + held), WARNING)
