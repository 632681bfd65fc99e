"""The sign-in screen. It is drawn before the library is opened, so that the program starts at once."""

import asyncio
from datetime import date
from functools import cache, partial
from importlib import import_module

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import Input

from ils.core.days import show_day
from ils.core.errors import IlsError, NoLibrary, Refused
from ils.core.i18n import N_, _
from ils.core.log import unexpected
from roles.table import Role
from sample_data.accounts import ACCOUNTS, PASSWORD
from screens.shapes.base import Shape
from screens.shapes.verbs import Verb
from screens.widgets.chrome import Masthead
from screens.widgets.columns import fitted
from screens.widgets.text import QUIET, Words, lines, text

COLUMN_WIDTH = 36


@cache
def _load_the_rest() -> None:
    """While the person types, so that their first screens open at once."""
    from ils.core.transactions import TRANSACTIONS
    from screens.jobs import all_jobs

    TRANSACTIONS.all()
    all_jobs()
    for name in ("help", "home", "palette"):
        import_module(f"screens.shell.{name}")
    show_day(date.today())  # The locale's data is read on first use.


class SignIn(Shape[None]):
    HEADING = N_("Sign in")
    HELP = N_(
        "Type the letters of the job that you are doing now, and press Enter. L opens the catalogue. "
        "A researcher types R and their reader number; the staff type a role and their initials.\n\n"
        "A forgotten password is reset by the administrator, or with “ils password” on the machine itself."
    )
    BINDINGS = [
        Binding("enter", "next", N_("Continue"), id="next", priority=True),
        Binding("escape", "back", N_("Start again"), id="back"),
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._role = Input(compact=True, max_length=2, id="role")
        self._user = Input(compact=True, max_length=64, id="user")
        self._password = Input(compact=True, password=True, id="password")
        self._library_name, self._user_label = Words(" ", id="name"), Words(" ", classes="label")
        self._role_label, self._password_label = Words(" ", classes="label"), Words(" ", classes="label")
        self._legend, self._demo_note = Words(id="legend"), Words(id="demo-note")
        self._opened = asyncio.Event()

    def body(self) -> ComposeResult:
        with Vertical(id="entrance"), Vertical(id="card"):
            yield self._library_name
            yield Horizontal(self._role_label, self._role)
            yield Horizontal(self._user_label, self._user)
            yield Horizontal(self._password_label, self._password)
            yield self._legend
            yield self._demo_note

    def on_mount(self) -> None:
        self.reword()
        self.start(self._open)

    async def _open(self) -> None:
        terminal = self.terminal

        def open_it() -> None:
            from ils.core.library import open_library

            try:
                library = open_library(terminal.location)
            except IlsError as error:
                if not terminal.remote:
                    raise
                unexpected(error)  # It names the library's place; and a visitor is not offered to set one up.
                raise Refused(_("The library is not available just now. Please tell the staff.")) from None
            library.tray = terminal.remote.tray if terminal.remote else None
            terminal.library = library

        await self.painted()
        try:
            try:
                await self.off_thread(open_it)
            except NoLibrary:
                from screens.entrance.welcome import Welcome

                await self.ask(Welcome())
                await self.off_thread(open_it)
            self._library_name.show(terminal.library.name)
            self.start_afresh(keep_typing=True)
            await self.off_thread(_load_the_rest)
            terminal.shorten_pauses()
        finally:
            self._opened.set()

    def start_afresh(self, reason: str = "", *, keep_typing: bool = False) -> None:
        self.terminal.library_name = self.terminal.library.name
        self.query_one(Masthead).show(*self.terminal.whereabouts())
        self.reword()
        if not keep_typing:
            self.action_back()
        if reason:
            self.complain(reason)

    def reword(self) -> None:
        """This screen outlives every change of language."""
        self.heading = _(self.HEADING)
        self.query_one(Masthead).retitle(self.heading)
        self._role_label.show(_("Role"))
        self._password_label.show(_("Password"))
        self._demo_note.show(
            _("This is the demo. Every password is “{password}”.", password=PASSWORD) if self.terminal.demo else ""
        )
        self._follow_role()
        self.refresh_bindings()

    def action_back(self) -> None:
        self._role.value = self._user.value = self._password.value = ""
        self.news.show("")
        self.set_focus(self._role)

    @property
    def _typed_role(self) -> Role | None:
        return Role.__members__.get(self._role.value.strip().upper())

    def on_input_changed(self, changed: Input.Changed) -> None:
        if changed.input is self._role:
            self._follow_role()

    def _follow_role(self) -> None:
        self._draw_legend()
        self._user_label.show(_("Reader number") if self._typed_role is Role.R else _("Initials"))

    def _draw_legend(self) -> None:
        def entry(role: Role) -> Content:
            account = ACCOUNTS.get(role, "") if self.terminal.demo else ""
            line = text(f" {role:3}", "bold $accent") + text(_(role.label)) + text(f" {account}", QUIET)
            return fitted(line, COLUMN_WIDTH).stylize("reverse" if role is self._typed_role else "")

        entries = [entry(role) for role in Role]
        half = len(entries) // 2
        self._legend.show(lines(left + right for left, right in zip(entries[:half], entries[half:], strict=True)))

    def action_next(self) -> None:
        """The cursor moves at once, since people type ahead."""
        role = self._typed_role
        self.news.show("")
        if role is None:
            self.set_focus(self._role)
            self._role.select_all()
            self.complain(_("Type the letters of one of the roles listed."))
        elif role is Role.L or self.focused is self._password:
            self.takes_keys = role is not Role.L  # What a reader types next is meant for the search box.
            self.act(Verb("enter", "", SignIn._sign_in))
        elif self.focused is self._role:
            if self.terminal.demo:
                self._user.value = ACCOUNTS.get(role, "")
            self.set_focus(self._user)
        else:
            self.set_focus(self._password)

    def acted(self) -> None:
        self.takes_keys = True

    async def _sign_in(self) -> None:
        role, user, password, self._password.value = (
            self._role.value,
            self._user.value,
            self._password.value,
            "",
        )
        self.news.show(_("Signing in…"), QUIET)
        await self._opened.wait()
        if not hasattr(self.terminal, "library"):
            await self._open()
        library = self.terminal.library
        if self._typed_role is Role.L and not password and not await self.off_thread(library.catalogue_is_open):
            self.set_focus(self._password)
            self.news.show(_("This library's catalogue asks for a password."))
            return
        await self.terminal.enter(await self.off_thread(partial(library.sign_in, role, user, password)))
