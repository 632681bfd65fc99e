"""A role's home: its jobs, with how much work waits behind each."""

from string import ascii_letters

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content

from ils.admin.terminal import show_terminal
from ils.core.i18n import N_, _
from roles.table import Role
from screens.jobs import Job, jobs_of
from screens.shapes.base import Shape
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import fitted, spread
from screens.widgets.rows import Divider, Rows
from screens.widgets.text import QUIET, STRONG, text

SECONDS_BETWEEN_COUNTS = 30
SHORTCUTS = "123456789"


class Home(Shape[None]):
    HELP = N_(
        "These are your role's jobs, and beside each is how much work waits for it. Open one with its number, "
        "or with the arrows and Enter, or just start typing its name."
    )
    BINDINGS = [
        Binding("escape", "back", N_("Sign out"), id="back"),
        *(Binding(digit, f"open({place})", show=False) for place, digit in enumerate(SHORTCUTS)),
        *(Binding(letter, f"app.palette({letter!r})", show=False) for letter in ascii_letters),
    ]

    def __init__(self, role: Role) -> None:
        super().__init__(_(role.label))
        jobs = jobs_of(role)
        self._own = [job for job in jobs if job.is_own_work_of(role) or not role.is_staff]
        self._direct = [job for job in jobs if job not in self._own]
        self.jobs = self._own + self._direct
        self._waiting: dict[str, int] = {}
        self._menu: Rows[Job] = Rows(self._draw)

    def body(self) -> ComposeResult:
        yield self._menu

    def _draw(self, job: Job, width: int) -> list[Content]:
        shortcut = dict(zip(self.jobs, SHORTCUTS, strict=False)).get(job, " ")
        titles = max(len(_(each.title)) for each in self.jobs)
        waiting = self._waiting.get(job.name)
        count = (
            text(f" {waiting} ", "bold reverse $accent") if waiting else text("" if waiting is None else "0 ", QUIET)
        )
        name = text(f"{shortcut}  ", "$accent") + fitted(text(_(job.title), STRONG), titles)
        return [spread(name + fitted(count, 7, right=True) + text(f"  {_(job.about)}", QUIET), Content(""), width)]

    def _show(self) -> None:
        own: list[Job | Divider] = [Divider(_("Your work")), *self._own] if self._own else []
        direct: list[Job | Divider] = [Divider(_("Open to all the staff")), *self._direct] if self._direct else []
        self._menu.show(own + direct, self._menu.cursor)

    def on_mount(self) -> None:
        self._show()
        self.set_interval(SECONDS_BETWEEN_COUNTS, self.on_screen_resume)

    def on_screen_resume(self) -> None:
        if self.is_active:
            self.start(self._count, replacing="count")

    async def _count(self) -> None:
        terminal = await self.perform(show_terminal)
        self.terminal.idle_minutes, self._waiting = terminal.idle_minutes, terminal.waiting
        self._show()

    @property
    def subject(self) -> Job | None:
        return self._menu.current

    @verb("enter", N_("Open"))
    async def open_current(self, job: Job) -> None:
        self.open(job)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self.open(chosen.row)

    def open(self, job: Job, then: Verb | None = None) -> None:
        self.news.show("")
        if does := job.does:
            self.start(lambda: does(self), replacing="job")
        elif job.opens:
            self.app.push_screen(screen := job.opens())
            if then:
                screen.call_later(screen.act, then)

    def action_open(self, place: int) -> None:
        if place < len(self.jobs):
            self.open(self.jobs[place])

    def action_back(self) -> None:
        async def leave() -> None:
            if await self.confirm(_("Sign out of this terminal?"), _("Sign out")):
                self.terminal.sign_out()

        self.start(leave, replacing="job")
