"""The lines of a form. The kind of an argument decides how it is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget
from textual.widgets import Input, TextArea

from ils.core import kinds
from ils.core.days import show_day
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Choice, Kind
from ils.core.money import show_amount
from schema.terms import Term
from screens.widgets.completer import Completer
from screens.widgets.picker import Picker, Suggest
from screens.widgets.text import BAD, Words, text, worded
from screens.widgets.ticks import Tick, Ticks


@dataclass(frozen=True)
class Ask:
    """One argument of a form's transaction, in a person's words. Both texts are marked with `N_`."""

    name: str
    label: str
    hint: str = ""
    kind: Kind[Any] | None = None
    """Only where the transaction's own kind does not say how to ask."""
    required: bool = False
    """For an argument that a script may leave out, but a person may not."""
    repeats: str = ""
    """The password that this one must equal; it is not an argument itself."""
    other_than: str = ""
    """The given argument that this one is to be paired with, and which is therefore not offered."""


def _choice(term: Term) -> Choice:
    return Choice(term.value, _(term.label))


async def _matching(terms: Sequence[Term], typed: str) -> list[Choice]:
    found = [c for c in map(_choice, terms) if f" {fold(typed)}" in f" {fold(c.label)} {fold(c.value)}"]
    return sorted(found, key=lambda choice: not fold(choice.label).startswith(fold(typed)))


def _as_typed(value: object, kind: Kind[Any]) -> str:
    if isinstance(value, Decimal):
        return show_amount(value, grouped=False)
    if isinstance(value, tuple | list) and isinstance(kind, kinds.Several):
        return f"{kind.separator} ".join(map(worded, value))
    return worded(value)


def _control(kind: Kind[Any], value: Any, suggest: Suggest) -> Widget:
    if isinstance(kind, kinds.YesNo):
        return Tick(bool(value))
    if isinstance(kind, kinds.OneOf):
        return Picker(partial(_matching, kind.terms), _choice(value) if isinstance(value, Term) else value or "")
    if isinstance(kind, kinds.Several) and isinstance(kind.each, kinds.OneOf):
        return Ticks([_tick(term) for term in kind.each.terms], value or ())
    if isinstance(kind, kinds.Picked) and isinstance(kind, kinds.Text):
        return Completer(suggest, worded(value))
    if isinstance(kind, kinds.Picked):
        return Picker(suggest, value if isinstance(value, Choice) else worded(value))
    if isinstance(kind, kinds.Text) and kind.lines:
        return TextArea(worded(value), compact=True, highlight_cursor_line=False)
    return Input(_as_typed(value, kind), password=isinstance(kind, kinds.Password), compact=True)


def _tick(term: Term) -> Choice:
    """A role is known by its letters as much as by its name."""
    return Choice(term.value, f"{term:3}{_(term.label)}") if term.isupper() else _choice(term)


def _way_of_typing(kind: Kind[Any], control: Widget) -> str:
    if isinstance(control, Completer):
        return _("Type it, or press ↓ to take one of those offered.")
    if isinstance(control, Picker):
        return _("Type a few letters, or press ↓ for the list.")
    if isinstance(control, Ticks):
        return _("Space ticks or clears.")
    if isinstance(control, TextArea):
        return _("Enter starts a new line; Tab moves on.")
    if isinstance(kind, kinds.File):
        return _("Type its path, or press Ctrl+O to browse.")
    return _("Like {day}.", day=show_day(date(2027, 1, 31))) if isinstance(kind, kinds.CalendarDay) else ""


class Field(Vertical):
    def __init__(self, ask: Ask, kind: Kind[Any], value: object, suggest: Suggest, *, required: bool) -> None:
        super().__init__()
        self.ask, self.kind, self.required = ask, kind, required or ask.required
        self.label = text(_(ask.label) + (" *" if self.required else ""))
        self.control = _control(kind, value, suggest)
        self.hint = _(ask.hint) or _way_of_typing(kind, self.control)
        self._problem = Words(classes="problem")
        self._at_first = self.value

    def compose(self) -> ComposeResult:
        with Horizontal():
            yield Words(self.label, classes="label")
            yield self.control
        yield self._problem

    @property
    def value(self) -> object:
        control = self.control
        if isinstance(control, TextArea):
            return control.text
        assert isinstance(control, Input | Ticks | Picker)
        return control.value

    def enter(self) -> None:
        (self.control.box if isinstance(self.control, Picker) else self.control).focus()

    def object_to(self, problem: str) -> None:
        self._problem.show(f"✗ {problem}" if problem else "", BAD)

    @property
    def touched(self) -> bool:
        return self.value != self._at_first
