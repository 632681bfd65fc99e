"""The form: a transaction's arguments, asked for one to a line."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.widgets import Button, Input, TextArea

from ils.core.arguments import KEEP, Parameter
from ils.core.errors import IlsError, Invalid, SignedOut
from ils.core.i18n import N_, _, key_label
from ils.core.kinds import Choice, File
from ils.core.transactions import declared
from screens.serving.transfers import file_hint, receive
from screens.shapes.base import Dialog
from screens.shapes.fields import Ask, Field
from screens.shapes.verbs import SAVE_KEYS, Verb
from screens.widgets.picker import Picker
from screens.widgets.text import QUIET, Words, text

Result = TypeVar("Result")
USUAL_LABEL = 20
"""The room that the styles give a label, unless the form has longer ones."""


class Form(Dialog[Result]):
    """Dismissed with the transaction's result. A refusal is shown beside its field, and the rest is kept.

    `given` are arguments that are not asked for. `values` fills the fields at first: a mapping, or a row
    with fields of the same names.
    """

    HELP = N_(
        "Enter or Tab moves to the next line, and Shift+Tab back. Lines marked * are needed. Ctrl+S or F10 "
        "saves from any line. If something is refused, the reason is shown beside it and what you typed is kept."
    )
    BINDINGS = [
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
        Binding("enter", "next", show=False, priority=True),
    ]

    def __init__(
        self,
        heading: str,
        transaction: Callable[..., Result],
        asks: Sequence[Ask],
        *,
        given: Mapping[str, object] | None = None,
        values: object = None,
        intro: object = "",
        action: str = N_("Save"),
    ) -> None:
        super().__init__(heading)
        self._transaction, self._given, self._intro, self._action = transaction, given or {}, intro, action
        parameters = self.parameters()
        self.fields = {ask.name: self._field(ask, parameters[ask.repeats or ask.name], values) for ask in asks}
        self.submitted: dict[str, object] = {}
        self._hint = Words(classes="hint")

    def parameters(self) -> Mapping[str, Parameter]:
        return declared(self._transaction).parameters

    def _field(self, ask: Ask, parameter: Parameter, values: object) -> Field:
        default = None if parameter.required or parameter.default is KEEP else parameter.default
        value = values.get(ask.name, default) if isinstance(values, Mapping) else getattr(values, ask.name, default)
        suggest = partial(self._suggest, ask)
        return Field(
            ask,
            ask.kind or parameter.kind,
            value,
            suggest,
            required=parameter.required and not parameter.nullable,
        )

    async def _suggest(self, ask: Ask, typed: str) -> list[Choice]:
        try:
            choices = await self.off_thread(partial(self.session.suggest, self._transaction, ask.name, typed))
        except Exception as error:
            self.failed(error)
            return []
        itself = str(self._given[ask.other_than]) if ask.other_than in self._given else None
        return [choice for choice in choices if choice.value != itself]

    def body(self) -> ComposeResult:
        yield Words(self._intro, classes="intro")
        longest = max((field.label.cell_length for field in self.fields.values()), default=0)
        with Vertical(classes="fields -long-labels" if longest > USUAL_LABEL else "fields"):
            yield from self.fields.values()
            if len(self.fields) != 1:
                yield Button(text(key_label(self._action)), compact=True)
        yield self._hint

    @property
    def subject(self) -> Field | None:
        return next((field for field in self.fields.values() if field.has_focus_within), None)

    def all_verbs(self) -> list[Verb]:
        browse = Verb("ctrl+o", N_("Browse"), Form._browse, when=lambda field: isinstance(field.kind, File))
        if self.terminal.remote:
            browse = Verb("ctrl+o", N_("Send a file"), Form._receive, when=lambda field: field.kind == File())
        return [Verb(SAVE_KEYS, self._action, type(self).save), browse, *super().all_verbs()]

    def on_descendant_focus(self, _event: events.DescendantFocus) -> None:
        field, remote = self.subject, self.terminal.remote
        hint = field.hint if field else ""
        if remote and field and isinstance(field.kind, File):
            hint = f"{_(field.ask.hint)} {file_hint(remote, to_write=field.kind.to_write)}".strip()
        self._hint.show(hint or " ", QUIET)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not isinstance(self.focused, TextArea) if action == "next" else super().check_action(action, parameters)

    def action_next(self) -> None:
        """Enter saves only from the button, so a scanner's Enter cannot save a half-filled form."""
        if (field := self.subject) and isinstance(field.control, Picker):
            field.control.take_listed()
        if len(self.fields) == 1 or isinstance(self.focused, Button):
            self.on_button_pressed()
        else:
            self.focus_next()

    def on_button_pressed(self) -> None:
        self.act(self.verbs[0])

    @property
    def has_unsaved_work(self) -> bool:
        touched = [field for field in self.fields.values() if field.touched]
        return len(touched) > 1 or any("\n" in str(field.value) for field in touched)

    async def arguments(self) -> dict[str, object]:
        for field in self.fields.values():
            field.object_to("")
            if isinstance(field.control, Picker):
                field.control.take_listed()
                await field.control.settle()
        for name, field in self.fields.items():
            if field.required and not field.value and field.value is not False:
                raise Invalid(_("This is needed."), argument=name)
            if field.ask.repeats and field.value != self.fields[field.ask.repeats].value:
                raise Invalid(_("The two passwords differ."), argument=name)
        return {**self._given, **{name: f.value for name, f in self.fields.items() if not f.ask.repeats}}

    async def save(self) -> None:
        self.submitted = arguments = await self.arguments()
        for name, field in self.fields.items():
            if isinstance(field.kind, File) and field.kind.to_write and not await self._may_write(str(arguments[name])):
                return
        self.dismiss(await self.submit(arguments))

    async def submit(self, arguments: dict[str, object]) -> Result:
        return await self.perform(self._transaction, **arguments)

    async def _may_write(self, path: str) -> bool:
        if self.terminal.remote:
            return True  # Nothing of the server's can be named, so nothing can be replaced.
        exists = await self.off_thread(lambda: os.path.isfile(os.path.expanduser(path)))  # noqa: PTH111, PTH113
        return not exists or await self.confirm(_("{path} exists already.", path=path), _("Replace it"))

    def failed(self, error: Exception) -> None:
        field = self.fields.get(error.argument or "") if isinstance(error, IlsError) else None
        if field and isinstance(error, IlsError) and not isinstance(error, SignedOut):
            field.object_to(error.message)
            field.enter()
            self.call_after_refresh(field.scroll_visible, animate=False)
            self.app.bell()
        else:
            super().failed(error)

    async def _receive(self, field: Field) -> None:
        assert self.terminal.remote
        assert isinstance(field.control, Input)
        field.control.value = await receive(self, self.terminal.remote) or field.control.value

    async def _browse(self, field: Field) -> None:
        from screens.shapes.browsing import file_browser

        assert isinstance(field.kind, File)
        assert isinstance(field.control, Input)
        path = await self.app.push_screen_wait(file_browser(_(field.ask.label), to_write=field.kind.to_write))
        if path:
            field.control.value = str(path)
