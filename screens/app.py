"""The terminal: who is signed in at it, and the keys that work on every screen."""

import asyncio
import time
from collections.abc import Callable, Generator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textual.binding import Binding
from textual.screen import Screen

from ils.core.i18n import N_, Voice, _, following, language
from ils.core.log import unexpected
from ils.core.tray import fault
from roles.table import Role
from schema.terms.people import SpokenLanguage
from screens.entrance.sign_in import SignIn
from screens.shapes.base import Dialog, Shape
from screens.shell.printed import Printed
from screens.shell.steady import SteadyApp

if TYPE_CHECKING:
    from ils.core.library import Library
    from ils.core.session import Session
    from screens.jobs import Job
    from screens.serving.remote import Remote
    from screens.shapes.verbs import Verb
    from screens.shell.home import Home

SECONDS_BETWEEN_IDLE_CHECKS = 5
SECONDS_BETWEEN_MAIL_ROUNDS = 60


def _next_language() -> SpokenLanguage:
    """The key is labelled with its name, which those who need it can read."""
    languages: list[SpokenLanguage] = [*SpokenLanguage]
    return languages[(languages.index(language()) + 1) % len(languages)]


class LibraryApp(SteadyApp):
    TITLE = "ils"
    CSS_PATH = [
        *sorted(Path(__file__).parent.glob("*.tcss")),
        *sorted(Path(__file__).parent.glob("*/*.tcss")),
    ]
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (110, "-wide")]
    BINDINGS = [
        Binding("f1", "help", N_("Help"), id="help"),
        Binding("f2", "change_role", N_("Role"), id="change_role"),
        *(Binding("f2", f"speak('{each}')", each.label, id="language") for each in SpokenLanguage),
        Binding("f9", "documents", N_("Printout"), id="documents"),
        Binding("ctrl+p", "palette", N_("Go to"), id="palette"),
        Binding("ctrl+q", "leave", N_("Quit"), id="quit", priority=True),  # Shown until somebody signs in.
        Binding("ctrl+q", "quit", show=False, priority=True),
    ]

    library: "Library"

    def __init__(self, location: str | None, *, demo: bool = False, remote: "Remote | None" = None) -> None:
        self.voice = Voice()  # Textual's own set-up already needs it.
        self._walk_in_language: str | None = None
        """Chosen on the sign-in screen, for whoever signs in next and has none of their own."""
        super().__init__()
        self.location, self.demo, self.library_name = location, demo, ""
        self.remote = remote
        self.session: Session | None = None
        self.idle_minutes = 0
        self.unlocked = asyncio.Event()
        self.unlocked.set()
        self._home: Home | None = None
        self._discarding: Dialog[bool] | None = None
        self.printed = Printed(self)

    @contextmanager
    def _context(self) -> Generator[None, None, None]:
        # Textual enters this in every task of the app's, and threads inherit it from them.
        with super()._context(), following(self.voice):
            yield

    def on_mount(self) -> None:
        self._sign_in = SignIn()
        self.push_screen(self._sign_in)
        self.set_interval(SECONDS_BETWEEN_IDLE_CHECKS, self._look_at_the_clock)
        self.set_interval(SECONDS_BETWEEN_MAIL_ROUNDS, self.printed.send_mail)

    def on_unmount(self) -> None:
        if hasattr(self, "library"):
            self.library.close()

    def whereabouts(self) -> tuple[str, str, str]:
        """The library, the role and the person, for the top of a screen."""
        actor = self.session.actor if self.session else None
        return self.library_name, str(actor.role) if actor else "", actor.name if actor else ""

    # Signing in and out

    async def enter(self, session: "Session", spoken: str | None = None) -> None:
        """Open a role's first screen: the search box for L, and its home for any other."""
        from ils.admin.terminal import show_terminal
        from screens.catalogue.search import Catalogue
        from screens.shell.home import Home

        terminal = await self.calls.make(partial(session.run, show_terminal, counts=False))
        await self._close_down_to(self._sign_in)
        self.session, self.library_name, self.idle_minutes = session, terminal.library, terminal.idle_minutes
        self.voice.locale = spoken or session.actor.language or self._walk_in_language
        self.printed.forget()
        role = session.actor.role or Role.L
        self._home = None if role is Role.L else Home(role)
        await self.push_screen(self._home or Catalogue(), lambda _answer: self.sign_out())

    def enter_again(self, spoken: str | None = None) -> None:
        """Screens are worded as they are made, so another language needs new ones."""
        if self.session:
            self._sign_in.start(partial(self.enter, self.session, spoken))

    def sign_out(self, reason: str = "") -> None:
        async def leave() -> None:
            await self._close_down_to(self._sign_in)
            self.session = self._home = self.voice.locale = self._walk_in_language = None
            if self.remote:
                self.remote.forget()
            self.unlocked.set()
            self._sign_in.start_afresh(reason)

        self.call_later(leave)

    async def _close_down_to(self, screen: object) -> None:
        while self.screen is not screen:
            await self.pop_screen()

    def _look_at_the_clock(self) -> None:
        self.idle_for(time.monotonic() - self.last_input)
        if self.remote:
            self.remote.pulse(busy=bool(self.calls.under_way))

    def idle_for(self, seconds: float) -> None:
        """The catalogue forgets its last reader; any other screen locks."""
        if not (self.session and 0 < self.idle_minutes * 60 <= seconds and self.unlocked.is_set()):
            return
        self.last_input = time.monotonic()
        if self.session.actor.role is Role.L:
            self.enter_again()
        else:
            from screens.shell.lock import Lock

            self.unlocked.clear()
            self.push_screen(Lock(), lambda _answer: self.unlocked.set())

    # Keys that work everywhere

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("palette", "change_role", "documents", "speak") and isinstance(self.screen, Dialog):
            return False
        if action == "documents":
            return self.printed.can_be_shown
        if action == "speak":
            return self._is_anonymous() and parameters == (_next_language(),)
        if action == "change_role":
            return self.session is not None and len(self.session.actor.roles) > 1
        return {"palette": self.session is not None, "leave": self.session is None}.get(action, True)

    def _is_anonymous(self) -> bool:
        return self.session.actor.role is Role.L if self.session else self.screen is self._sign_in

    def action_speak(self, spoken: str) -> None:
        if self.session:
            self.enter_again(spoken)
        else:
            self.voice.locale = self._walk_in_language = spoken
            self._sign_in.news.show("")
            self._sign_in.reword()

    def action_leave(self) -> None:
        self.exit()

    async def action_quit(self) -> None:
        """Pressed again while the question stands, it is the answer."""
        if self._discarding is self.screen:
            self.exit()
        else:
            self.unless_unsaved(self.exit)

    def unless_unsaved(self, leave: Callable[[], object]) -> None:
        """Do something that closes screens, after asking if any holds work that would be lost."""
        from screens.shapes.dialogs import Confirm

        if any(isinstance(screen, Shape) and screen.has_unsaved_work for screen in self.screen_stack):
            self._discarding = Confirm(_("What you typed has not been saved."), _("Discard it"))
            self.push_screen(self._discarding, lambda agreed: self._obey(leave if agreed else None))
        else:
            self._obey(leave)

    def action_help(self) -> None:
        from screens.shell.help import Help

        if isinstance(self.screen, Shape):
            self.push_screen(Help(self.screen))

    def action_documents(self) -> None:
        self.printed.show()

    def action_palette(self, typed: str = "") -> None:
        from screens.shell.palette import palette

        if isinstance(screen := self.screen, Shape):
            chooser = palette(self, screen, self._home.jobs if self._home else [], typed)
            self.push_screen(chooser, self._obey)

    def _obey(self, command: Callable[[], object] | None) -> None:
        if command:
            self.call_later(command)

    def action_change_role(self) -> None:
        from screens.shapes.dialogs import Chooser, Option

        async def change(session: "Session") -> None:
            others = [role for role in session.actor.roles if role is not session.actor.role]
            options = [Option(role, f"{role:3}{_(role.label)}", codes=(role,)) for role in others]
            if role := await self._sign_in.ask(Chooser(_("Change role"), options)):
                await self.enter(await self.calls.make(partial(session.as_role, role)))

        if self.session:
            self.unless_unsaved(partial(self._sign_in.start, partial(change, self.session)))

    async def go_to(self, job: "Job", then: "Verb | None" = None) -> None:
        if self._home:
            await self._close_down_to(self._home)
            self._home.open(job, then)

    # Faults

    def fault(self, error: BaseException) -> str:
        return fault(error) if self.remote else unexpected(error)

    async def give_up(self, broken: Screen[Any], reason: str) -> None:
        if broken not in (stack := self.screen_stack):
            return
        beneath = stack[stack.index(broken) - 1]
        if beneath is self._sign_in or not self.unlocked.is_set():
            self.sign_out(reason)
        elif isinstance(beneath, Shape):
            await self._close_down_to(broken)
            await broken.dismiss(None)
            beneath.complain(reason)
