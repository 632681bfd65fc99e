"""The lock that covers an idle screen. What was on it, typed text included, waits underneath."""

from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input

from ils.core.i18n import N_, _
from screens.shapes.base import Dialog
from screens.shapes.verbs import verb
from screens.widgets.text import Words


class Lock(Dialog[None]):
    HEADING = N_("Locked")
    HELP = N_("The screen locked because nobody was using it. The password brings it back as it was.")
    BINDINGS = [Binding("escape", "back", N_("Sign out"), id="back")]

    def body(self) -> ComposeResult:
        actor = self.session.actor
        yield Words(_("{name} is signed in as {role}.", name=actor.name, role=actor.role), classes="paragraph")
        yield Input(placeholder=_("Password"), password=True, compact=True)

    @verb("enter", N_("Unlock"))
    async def unlock(self) -> None:
        box, actor = self.query_one(Input), self.session.actor
        password, box.value = box.value, ""
        await self.terminal.calls.make(partial(self.terminal.library.sign_in, str(actor.role), actor.user, password))
        self.dismiss(None)

    def action_back(self) -> None:
        self.terminal.unless_unsaved(self.terminal.sign_out)
