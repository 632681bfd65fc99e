"""Small dialogs: a question, a choice, and the progress of a long job."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.widgets import Input, ProgressBar

from ils.core.errors import Cancelled
from ils.core.folding import fold
from ils.core.i18n import N_, _
from screens.shapes.base import AnyShape, Dialog
from screens.shapes.verbs import SAVE_KEYS, Verb
from screens.widgets.columns import spread
from screens.widgets.rows import Divider, Rows
from screens.widgets.text import QUIET, Words, joined, text

if TYPE_CHECKING:
    from ils.core.work import Progress, Watcher

Value = TypeVar("Value")
LINES_ROUND_A_LIST, TALLEST_CHOOSER = 7, 26


class Confirm(Dialog[bool]):
    """Enter does not answer, since a scanner sends one after every barcode; nor does a letter of the barcode."""

    HEADING = N_("Are you sure?")
    HELP = N_("Ctrl+S or F10 goes ahead. Escape leaves everything as it is.")

    def __init__(self, question: str, yes: str) -> None:
        super().__init__()
        self._question, self._yes = question, yes

    def body(self) -> ComposeResult:
        yield Words(self._question, classes="paragraph")

    def all_verbs(self) -> list[Verb]:
        return [Verb(SAVE_KEYS, self._yes, Confirm._agree)]

    async def _agree(self) -> None:
        self.dismiss(True)


@dataclass(frozen=True)
class Option(Generic[Value]):
    value: Value
    label: str
    note: object = ""
    codes: tuple[str, ...] = ()
    """Typing one of these whole puts the option first."""
    about: str = ""
    """Follows the label, as far as there is room."""
    also: str = ""
    """Other words that find it."""

    @cached_property
    def _folded(self) -> tuple[str, list[str], str]:
        label, codes = f" {fold(self.label)}", [fold(code) for code in self.codes]
        return label, codes, " ".join([label, fold(f"{self.about} {self.also}"), *codes])

    def rank(self, typed: str) -> int:
        """How well it answers to some folded words: 1 is best, and 0 is no match."""
        (label, codes, anywhere), words = self._folded, [f" {word}" for word in typed.split()]
        ways = (
            typed in codes,
            label == f" {typed}",
            label.startswith(f" {typed}"),
            all(word in label for word in words),
            all(word in anywhere for word in words),
        )
        return ways.index(True) + 1 if any(ways) else 0


class Chooser(Dialog[Value]):
    """A list that a few letters narrow."""

    HELP = N_("Type a few letters to shorten the list, move with the arrows, and choose with Enter.")
    BINDINGS = [
        Binding("up", "list('move(-1)')", show=False),
        Binding("down", "list('move(1)')", show=False),
        Binding("pageup", "list('page(-1)')", show=False),
        Binding("pagedown", "list('page(1)')", show=False),
        Binding("enter", "choose", N_("Choose"), id="choose", priority=True),
    ]

    def __init__(self, heading: str, options: Sequence[Option[Value] | Divider], typed: str = "") -> None:
        super().__init__(heading)
        self._options, self._narrowed_by = options, ""
        self._box = Input(typed, _("Type to narrow the list"), compact=True, select_on_focus=False)
        self._list: Rows[Option[Value]] = Rows(self._draw, empty=_("Nothing matches."), lines_each=1)
        self._list.can_focus = False

    def body(self) -> ComposeResult:
        yield self._box
        yield self._list

    def on_mount(self) -> None:
        lines = sum(2 if isinstance(option, Divider) else 1 for option in self._options)
        self.query_one(".box").styles.max_height = min(max(lines, 2) + LINES_ROUND_A_LIST, TALLEST_CHOOSER)
        self._list.show(self._options)
        self._narrow()

    @staticmethod
    def _draw(option: Option[Value], width: int) -> list[Content]:
        return [spread(joined(option.label, text(option.about, QUIET), between="  "), text(option.note, QUIET), width)]

    def on_input_changed(self) -> None:
        self._narrow()

    def _narrow(self) -> None:
        typed = fold(self._box.value)
        if typed == self._narrowed_by:
            return
        self._narrowed_by = typed
        options = [option for option in self._options if isinstance(option, Option)]
        ranked = sorted((rank, place) for place, option in enumerate(options) if (rank := option.rank(typed)))
        self._list.show([options[place] for _rank, place in ranked] if typed else self._options)

    async def action_list(self, action: str) -> None:
        await self._list.run_action(action)

    def action_choose(self) -> None:
        self._narrow()
        self._list.action_choose()

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if self.is_active:
            self.dismiss(chosen.row.value)


class Working(Dialog[None]):
    HEADING = N_("Working")
    HELP = N_("Escape stops the job at its next pause. What it has finished by then is kept.")
    BINDINGS = [Binding("escape", "back", N_("Stop"), id="back")]

    def __init__(self) -> None:
        super().__init__()
        self.stopping = False
        self._words, self._bar = Words(classes="paragraph"), ProgressBar(show_eta=False)

    def body(self) -> ComposeResult:
        yield self._words
        yield self._bar

    def show(self, progress: "Progress") -> None:
        self._words.show(_("Stopping…") if self.stopping else progress.text)
        self._bar.update(total=None if progress.fraction is None else 1, progress=progress.fraction or 0)

    def action_back(self) -> None:
        self.stopping = True
        self._words.show(_("Stopping…"))


class ProgressWatch:
    """Shows a job's progress from its first report on. A job whose screen has gone is stopped."""

    def __init__(self, screen: AnyShape) -> None:
        self._screen, self._loop = screen, asyncio.get_running_loop()
        self._dialog: Working | None = None
        self._over = False

    async def __aenter__(self) -> "Watcher":
        return self._hear

    async def __aexit__(self, *_error: object) -> None:
        self._over = True
        if self._dialog and self._dialog in (app := self._screen.app).screen_stack:
            while app.screen is not self._dialog:
                await app.pop_screen()
            await app.pop_screen()

    def _hear(self, progress: "Progress") -> None:
        if self._over or (self._dialog and self._dialog.stopping):
            raise Cancelled(_("Stopped. What had been finished is kept."))
        self._loop.call_soon_threadsafe(self._screen.app.call_later, self._show, progress)

    def _show(self, progress: "Progress") -> None:
        if self._dialog is None and not self._over and self._screen.is_active:
            self._screen.app.push_screen(dialog := Working())
            self._dialog = dialog
        if self._dialog:
            self._dialog.show(progress)
