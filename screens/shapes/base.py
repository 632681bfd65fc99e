"""What every screen and dialog has: verbs, a line for news, and a way to the library off the interface's thread."""

from collections.abc import Awaitable, Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, cast

from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.binding import Binding
from textual.containers import Vertical
from textual.css.query import NoMatches
from textual.message import Message
from textual.screen import ModalScreen

from ils.core.errors import Cancelled, IlsError, NeedsConfirmation, SignedOut
from ils.core.i18n import N_, _
from screens.shapes.painting import Painted
from screens.shapes.verbs import Verb, verbs_of
from screens.widgets.chrome import KeyBar, Masthead
from screens.widgets.text import BAD, GOOD, Words, text

if TYPE_CHECKING:
    from ils.core.session import Session
    from screens.app import LibraryApp

Result = TypeVar("Result")
Answer = TypeVar("Answer")


def _writes_a_file(transaction: Callable[..., object]) -> bool:
    from ils.core.kinds import File
    from ils.core.transactions import declared

    return any(isinstance(each.kind, File) and each.kind.to_write for each in declared(transaction).parameters.values())


class Shape(Painted[Answer | None]):
    """A whole screen. It is dismissed with its answer, if it has one, or with None by Escape."""

    HEADING: ClassVar[str] = ""
    HELP: ClassVar[str] = ""
    """What F1 says. Both are marked with `N_`."""
    BINDINGS = [Binding("escape", "back", N_("Back"), id="back")]

    def __init__(self, heading: str = "") -> None:
        super().__init__()
        self.heading = heading or _(self.HEADING)
        self.news = Words(classes="news")
        self._acting = self.takes_keys = self._saving = self._leaves_once_saved = False
        self._answers_put_off: list[Answer | None] = []

    @property
    def terminal(self) -> "LibraryApp":
        return cast("LibraryApp", self.app)

    @property
    def session(self) -> "Session":
        if self.terminal.session is None:
            raise SignedOut(_("Sign in first."))
        return self.terminal.session

    def compose(self) -> ComposeResult:
        masthead = Masthead(self.heading)
        masthead.show(*self.terminal.whereabouts())
        yield masthead
        yield from self.body()
        yield self.news
        yield Words(self.terminal.printed.notice, classes="printed")
        yield KeyBar()

    def body(self) -> ComposeResult:
        yield from ()

    def help(self) -> str:
        return _(self.HELP)

    def on_screen_resume(self) -> None:
        self.call_after_refresh(setattr, self, "takes_keys", True)
        self.refresh_bindings()
        if self._answers_put_off:
            self.dismiss(self._answers_put_off.pop())

    def dismiss(self, result: Answer | None = None) -> AwaitComplete:
        """Textual closes whichever screen is in front, though it be the lock. A covered one waits its turn."""
        if self.is_active:
            return super().dismiss(result)
        self._answers_put_off[:] = [result]
        return AwaitComplete()

    def more_is_coming(self) -> bool:
        return self.terminal.typed_ahead.waiting > 0

    @property
    def has_unsaved_work(self) -> bool:
        """Whether enough has been typed that leaving should be confirmed."""
        return False

    def action_back(self) -> None:
        if self._acting and self._saving:  # A write cannot be called back, and its outcome must be seen.
            self._leaves_once_saved = True
        elif self.has_unsaved_work:
            self.terminal.unless_unsaved(partial(self.dismiss, None))
        else:
            self.dismiss(None)

    # Verbs

    @property
    def subject(self) -> Any:
        """What the verbs act on."""
        return None

    @classmethod
    def class_verbs(cls) -> list[Verb]:
        """Those that the palette can offer before the screen is open."""
        return list(verbs_of(cls))

    def all_verbs(self) -> list[Verb]:
        return self.class_verbs()

    @cached_property
    def verbs(self) -> list[Verb]:
        return [each for each in self.all_verbs() if each.needs is None or self.session.may_run(each.needs)]

    def on_mount(self) -> None:
        for place, each in enumerate(self.verbs):
            for order, key in enumerate(each.key.split(",")):
                binding = Binding(
                    key, f"verb({place})", each.label, not order, priority=key == "enter", id=f"verb.{place}"
                )
                self._bindings.key_to_bindings[key] = [binding, *self._bindings.key_to_bindings.get(key, [])]
        self.refresh_bindings()

    def applies(self, each: Verb) -> bool:
        if each.takes_subject and self.subject is None:
            return False
        return each.when is None or bool(each.when(self.subject))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.applies(self.verbs[cast(int, parameters[0])]) if action == "verb" else True

    def action_verb(self, place: int) -> None:
        self.act(self.verbs[place])

    def act(self, each: Verb) -> None:
        """One verb at a time, so that a key that repeats does not do its work twice."""
        if self._acting:
            return
        self._acting, arguments = True, (self, self.subject) if each.takes_subject else (self,)

        async def run() -> None:
            try:
                self.news.show("")
                self.terminal.printed.drop_notice()
                await each.act(*arguments)
                if self._leaves_once_saved and self.is_active:
                    self.call_later(self.action_back)
            finally:
                self._acting = self._leaves_once_saved = False
                if self.is_attached:
                    self.acted()

        self.start(run)

    def acted(self) -> None:
        """A verb has ended, and may have changed what the screen shows."""

    # Work in the background

    def start(self, job: Callable[[], Awaitable[object]], *, replacing: str = "") -> None:
        """Run a job without holding up the keys. It takes the place of any other of the same `replacing`."""

        async def guarded() -> None:
            try:
                await job()
            except NoMatches as error:
                if self in self.app.screen_stack:  # A screen that is closing loses its widgets before its jobs.
                    self.failed(error)
            except Exception as error:
                self.failed(error)

        self.run_worker(guarded, group=replacing or "default", exclusive=bool(replacing))  # type: ignore[arg-type]

    async def perform(self, transaction: Callable[..., Result], /, **arguments: object) -> Result:
        """Run a transaction. A long one shows its progress, and a soft refusal is put to the person."""
        while True:
            try:
                result = await self._transact(transaction, arguments)
            except NeedsConfirmation as doubt:
                if not doubt.argument or arguments.get(doubt.argument) is True:
                    raise
                if not await self.confirm(doubt.message, _("Go ahead")):
                    raise Cancelled(_("Nothing was changed.")) from None
                arguments[doubt.argument] = True
            else:
                self.terminal.printed.hear_of(result)
                if (remote := self.terminal.remote) and _writes_a_file(transaction):
                    from screens.serving.transfers import hand_over

                    await hand_over(self, remote)
                return result

    async def _transact(self, transaction: Callable[..., Result], arguments: dict[str, object]) -> Result:
        from ils.core.transactions import Access, declared
        from screens.shapes.dialogs import ProgressWatch

        writes = declared(transaction).access is Access.WRITE
        self._saving |= writes
        try:
            async with ProgressWatch(self) as watcher:
                result: Result = await self.off_thread(partial(self.session.run, transaction, watcher, **arguments))
        finally:
            self._saving &= not writes
        return result

    async def off_thread(self, call: Callable[[], Result]) -> Result:
        """What follows waits for the lock to be lifted, so that nothing opens on top of it."""
        terminal = self.terminal
        try:
            return await terminal.calls.make(call)
        finally:
            await terminal.unlocked.wait()

    async def ask(self, screen: "Shape[Result]") -> Result | None:
        """Open another screen and wait for its answer."""
        return await self.app.push_screen_wait(screen)

    async def confirm(self, question: str, yes: str) -> bool:
        from screens.shapes.dialogs import Confirm

        return bool(await self.ask(Confirm(question, yes)))

    # News

    def say(self, news: object) -> None:
        self.news.show(text("✓ ") + text(news), GOOD)

    def complain(self, problem: object) -> None:
        self.news.show(text("✗ ") + text(problem), f"bold {BAD}")
        self.app.bell()

    def failed(self, error: Exception) -> None:
        if isinstance(error, SignedOut):
            self.terminal.sign_out(error.message)
        elif isinstance(error, Cancelled):
            self.news.show(error.message)
        else:
            self.complain(error.message if isinstance(error, IlsError) else self.terminal.fault(error))

    async def _dispatch_message(self, message: Message) -> None:
        # Textual would end the program, and print every local variable, passwords included.
        try:
            await super()._dispatch_message(message)
        except Exception as error:
            self.failed(error)


class Dialog(Shape[Answer], ModalScreen[Answer | None]):
    """A box over the screen that opened it."""

    BINDINGS = [
        Binding("escape", "back", N_("Cancel"), id="back"),
        Binding("f1", "app.help", N_("Help"), id="help"),
        Binding("ctrl+q", "app.quit", show=False, priority=True),
    ]

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = text(self.heading)
            yield from self.body()
            yield self.news
            yield KeyBar()

    def on_mount(self) -> None:
        self.screen_layout_refresh_signal.subscribe(self, self._fit)

    def _fit(self, _screen: object) -> None:
        """What scrolls gets the room that the rest leaves, so that the keys and the news stay in view."""
        for scrolling in self.query(".box > .fields"):
            rest = (part for part in scrolling.siblings if part.display)
            taken = sum(part.outer_size.height + part.styles.margin.height for part in rest)
            scrolling.styles.max_height = max(self.size.height - taken - self.query_one(".box").gutter.height, 3)


AnyShape = Shape[Any]
