"""Setting a pattern, with the issues that it predicts shown as it is typed."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from textual.app import ComposeResult
from textual.content import Content

from ils.core.errors import IlsError, SignedOut
from ils.core.i18n import N_, _
from ils.serials.predictions import Prediction, change_pattern, preview_pattern
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.columns import fitted
from screens.widgets.text import QUIET, WARNING, Words, joined, lines, text

GLANCE_SECONDS = 0.15
_ASKS = (
    Ask("frequency", N_("Frequency")),
    Ask("volume", N_("Next issue: volume"), N_("Leave it empty if the title has no volumes.")),
    Ask("number", N_("Number"), N_("Leave it empty if issues have only a date.")),
    Ask("date", N_("Date"), N_("The date on the cover: a day, or a month such as Apr 2027.")),
    Ask("per_volume", N_("Numbers to a volume"), N_("Left empty, a volume lasts a year.")),
    Ask("continuous", N_("Numbers run on"), N_("Tick it if a new volume does not begin again at no. 1.")),
    Ask("changes", N_("New volume in"), N_("Such as Jul, or Jan, Jul. This outranks the count of issues.")),
    Ask("published", N_("Appears only"), N_("Such as Mon, Thu; 1, 15; Feb, May; 2nd Wed; Winter, Spring, Summer.")),
    Ask("omitted", N_("No issue"), N_("Such as Aug; 25 Dec; Sun; 4th week Dec; last week Dec.")),
    Ask(
        "combined", N_("Combined"), N_("Such as no. 7/8 for a double number, or Jul/Aug for one number in two months.")
    ),
    Ask("chronology", N_("Dated by"), N_("Left empty, it follows from the frequency.")),
    Ask("captions", N_("Captions"), N_("What the cover calls its numbers, such as Bd., Heft.")),
    Ask("part", N_("Part"), N_("Only for a third level of numbering.")),
    Ask("per_number", N_("Parts to a number")),
    Ask("continuous_parts", N_("Parts run on")),
    Ask("pattern", N_("Or MARC 853"), N_("Paste the field, and give only the next issue above.")),
)
Keep = Callable[..., Awaitable[Any]]


class PatternForm(Form[Any]):
    """`keep` is given the pattern and its first issue, as the transactions that take them name them."""

    HELP = N_(
        "Give the frequency and the next issue that you expect; the other lines are for titles that need them. "
        "The issues that would follow are shown below as you type. Compare them with the covers, and save with "
        "Ctrl+S. For seasons, list them in the order of the title's year: with Winter first, Winter 2027 is "
        "followed by Spring 2027."
    )

    def __init__(self, title: str, values: dict[str, object], keep: Keep) -> None:
        super().__init__(_("Pattern of {title}", title=title[:50]), preview_pattern, _ASKS, values=values)
        self._keep, self._coming = keep, Words(classes="coming")
        self._glanced_at: dict[str, object] = {}

    def body(self) -> ComposeResult:
        yield from super().body()
        yield self._coming

    def on_mount(self) -> None:
        self._coming.border_title = text(_("Next issues"))
        self.set_interval(GLANCE_SECONDS, self._glance)

    def _glance(self) -> None:
        typed = {name: field.value for name, field in self.fields.items()}

        async def predict() -> None:
            try:
                coming = await self.perform(preview_pattern, **typed)
            except SignedOut:
                raise
            except IlsError as error:
                field = self.fields.get(error.argument or "")
                self._coming.show(joined(_(field.ask.label) if field else "", error.message, between=": "), QUIET)
            else:
                self._coming.show(text(coming.problem, WARNING) if coming.problem else self._in_columns(coming.issues))

        if typed != self._glanced_at:
            self._glanced_at = typed
            self.start(predict, replacing="predict")

    def _in_columns(self, issues: Sequence[str]) -> Content:
        width, down = max(map(len, issues)) + 2, max(self._coming.size.height, 1)
        shown = issues[: max((self._coming.size.width + 2) // width, 1) * down]
        return lines(
            Content("").join(fitted(text(issue), width) for issue in shown[row::down]).rstrip() for row in range(down)
        )

    async def submit(self, arguments: dict[str, object]) -> Any:
        found: Prediction = await super().submit(arguments)
        first = {"volume": found.volume, "number": found.number, "part": found.part, "date": found.date}
        return await self._keep(self, pattern=found.pattern, **first)


async def set_pattern(screen: AnyShape, subscription: int, title: str, now: Prediction) -> None:
    async def keep(form: AnyShape, **pattern: object) -> Prediction:
        return await form.perform(change_pattern, subscription=subscription, **pattern)

    values = vars(now) | vars(now.plan) | {"pattern": now.pattern if now.problem else ""}
    if changed := await screen.ask(PatternForm(title, values, keep)):
        screen.say(_("The next issue is {issue}.", issue=changed.issues[0]))
