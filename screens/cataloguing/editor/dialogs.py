"""What the editor puts to the cataloguer before it saves."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.content import Content

from ils.catalogue.duplicates import Duplicate
from ils.core.i18n import N_, _, ngettext
from ils.marc.editing.facts import record_facts
from ils.marc.record import Record
from screens.catalogue.title import open_title
from screens.shapes.base import Dialog
from screens.shapes.review import Review, Side
from screens.shapes.verbs import SAVE_KEYS, verb
from screens.widgets.columns import fitted, spread
from screens.widgets.rows import Rows
from screens.widgets.text import QUIET, STRONG, WARNING, Words, joined, text


class LikelyDuplicates(Dialog[Duplicate | bool]):
    """Dismissed with the title to use instead, or with True to save all the same."""

    HEADING = N_("Is it in the catalogue already?")
    HELP = N_(
        "These titles have the same standard number, or the same title and author. If one is the book in hand, "
        "use it and add your copy there. Another edition needs its own record: save yours as new."
    )

    def __init__(self, duplicates: Sequence[Duplicate]) -> None:
        super().__init__()
        self._duplicates, self._list = duplicates, Rows(self._draw)
        self._list.add_class("fields")

    @staticmethod
    def _draw(each: Duplicate, width: int) -> list[Content]:
        copies = ngettext("{count} copy", "{count} copies", each.copies)
        return [
            spread(text(each.title, STRONG), text(each.reason, WARNING), width),
            fitted(joined(each.author, each.imprint, copies, style=QUIET), width),
        ]

    def body(self) -> ComposeResult:
        yield self._list
        yield Words(" ")

    def on_mount(self) -> None:
        self._list.show(self._duplicates)

    @property
    def subject(self) -> Duplicate | None:
        return self._list.current

    @verb("enter", N_("Look at it"))
    async def look(self, duplicate: Duplicate) -> None:
        await open_title(self, duplicate.id)

    @verb("u", N_("Use this one"))
    async def use(self, duplicate: Duplicate) -> None:
        self.dismiss(duplicate)

    @verb(SAVE_KEYS, N_("Save mine as new"))
    async def save_anyway(self) -> None:
        self.dismiss(True)


class Conflict(Review[bool]):
    HEADING = N_("Changed by someone else")
    HELP = N_(
        "Someone saved this record while you had it open. The last column is what saving now would give: their "
        "version with your changes made to it. Escape goes back to the editor, where what you typed is as you left it."
    )

    def __init__(self, told: str, opened: Record, theirs: Record, merged: Record, *, clash: bool) -> None:
        super().__init__()
        self._records, self._clash = (opened, theirs, merged), clash
        self.comparison.only_differences = True
        self.news.show(f"● {told}", WARNING)

    async def read(self) -> Sequence[Side]:
        headings = (_("As you opened it"), _("Their version"), _("With your changes"))
        return [Side(heading, record_facts(record)) for heading, record in zip(headings, self._records, strict=True)]

    def caption(self) -> object:
        return _("You both changed the same field: yours would stand") if self._clash else _("Both changes can be kept")

    @verb(SAVE_KEYS, N_("Save the last column"))
    async def save(self) -> None:
        self.dismiss(True)
