"""A role's home: its jobs, with how much work waits behind each."""

from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from ils.admin.terminal import show_terminal
from ils.core.i18n import N_, _
from roles.table import Role
from screens.jobs import Job, by_topic, jobs_of
from screens.shapes.base import Shape
from screens.shapes.verbs import Verb, verb
from screens.widgets.menu import Entry, Group, Menu, Part
from screens.widgets.text import STRONG, Words, joined, text

SECONDS_BETWEEN_COUNTS = 30
SHORTCUTS = "123456789"
Topics = dict[str, list[Job]]


def _grouped(jobs: list[Job]) -> Topics:
    """A few jobs need no headings, and leave room to say what each is about."""
    return by_topic(jobs) if len(jobs) > len(SHORTCUTS) else {"": jobs}


def _in_order(topics: Topics) -> list[Job]:
    return [job for jobs in topics.values() for job in jobs]


class Home(Shape[None]):
    HELP = N_(
        "These are your role's jobs, and beside each is how much work waits for it. Open one with its number, "
        "or with the arrows and Enter, or just start typing its name. Tab goes to the next job with work waiting."
    )
    BINDINGS = [
        Binding("escape", "back", N_("Sign out"), id="back"),
        Binding("tab", "next_waiting(1)", N_("Next with work"), id="next_waiting"),
        Binding("shift+tab", "next_waiting(-1)", show=False),
    ]

    def __init__(self, role: Role) -> None:
        super().__init__(_(role.label))
        jobs = jobs_of(role)
        own = [job for job in jobs if job.is_own_work_of(role) or not role.is_staff]
        ours, everyones = _grouped(own), _grouped([job for job in jobs if job not in own])
        self.jobs = _in_order(ours) + _in_order(everyones)
        shortcuts = dict(zip(self.jobs, SHORTCUTS, strict=False))
        self._entries = {job: Entry(_(job.title), _(job.about), shortcuts.get(job, "")) for job in self.jobs}
        parts = [Part(_("Your work"), self._groups(ours), True)]
        parts += [Part(_("Open to all the staff"), self._groups(everyones), False)]
        self._menu = Menu([part for part in parts if part.groups])
        self._about = Words(classes="about")
        self._waiting: dict[str, int] = {}

    def _groups(self, topics: Topics) -> Sequence[Group]:
        return [Group(_(topic), [self._entries[job] for job in jobs]) for topic, jobs in topics.items() if jobs]

    def body(self) -> ComposeResult:
        yield self._menu
        yield self._about

    def on_mount(self) -> None:
        self.on_menu_moved()
        self.set_interval(SECONDS_BETWEEN_COUNTS, self._count_again)

    def on_screen_resume(self) -> None:
        self._count_again()

    def _count_again(self) -> None:
        async def count() -> None:
            await self.painted()
            await self.terminal.lull()
            if self.is_active:
                terminal = await self.perform(show_terminal)
                self.terminal.idle_minutes, self._waiting = terminal.idle_minutes, terminal.waiting
                counted = [job for job in self.jobs if job.name in self._waiting]
                self._menu.show_counts({self._entries[job]: self._waiting[job.name] for job in counted})
                self.refresh_bindings()

        self.start(count, replacing="count")

    @property
    def subject(self) -> Job:
        return self.jobs[self._menu.entries.index(self._menu.current)]

    def on_menu_moved(self) -> None:
        entry = self._menu.current
        self._about.show(joined(text(entry.title, STRONG), entry.about))

    def on_menu_chosen(self) -> None:
        self.open(self.subject)

    def on_key(self, event: events.Key) -> None:
        typed = event.character or ""
        if typed.isalpha():
            self.terminal.action_palette(typed)
        for job, entry in self._entries.items():
            if typed and entry.shortcut == typed:
                self.open(job)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "next_waiting":
            return any(self._waiting.get(job.name) for job in self.jobs)
        return super().check_action(action, parameters)

    def action_next_waiting(self, direction: int) -> None:
        jobs = self.jobs[::direction]
        after = jobs.index(self.subject) + 1
        self._menu.move_to(self._entries[next(job for job in jobs[after:] + jobs if self._waiting.get(job.name))])

    @verb("enter", N_("Open"))
    async def open_current(self, job: Job) -> None:
        self.open(job)

    def open(self, job: Job, then: Verb | None = None) -> None:
        self.news.show("")
        self._menu.move_to(self._entries[job])
        if does := job.does:
            self.start(lambda: does(self), replacing="job")
        elif job.opens:
            self.app.push_screen(screen := job.opens())
            if then:
                screen.call_later(screen.act, then)

    def action_back(self) -> None:
        async def leave() -> None:
            if await self.confirm(_("Sign out of this terminal?"), _("Sign out")):
                self.terminal.sign_out()

        self.start(leave, replacing="job")
