"""The side-by-side review: a few versions of one thing in columns, and one key for each decision."""

from collections.abc import Sequence
from typing import Any, ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding

from ils.core.i18n import N_, _, ngettext
from screens.shapes.base import Shape
from screens.widgets.comparison import Comparison, Side
from screens.widgets.text import Words, joined

__all__ = ["Review", "Side"]
Answer = TypeVar("Answer")


class Review(Shape[Answer]):
    """A screen gives `read`, which is called when it opens and after every verb, and adds its verbs.

    Four columns are whole on 80 characters. With no sides, `EMPTY` is shown.
    """

    EMPTY: ClassVar[str] = N_("There is nothing to review.")
    CHOOSES: ClassVar[bool] = False
    """Whether the arrows point at a column, for verbs that act on `self.chosen`."""
    AUTO_FOCUS = "Comparison"
    BINDINGS = [
        Binding("left", "point(-1)", show=False, priority=True),
        Binding("right", "point(1)", N_("Next column"), id="point", priority=True),
        Binding("equals_sign", "narrow", N_("Differences or all"), id="narrow"),
    ]

    def __init__(self, heading: str = "") -> None:
        super().__init__(heading)
        self.comparison, self._caption = Comparison(), Words(classes="caption")
        self.chosen = 0

    async def read(self) -> Sequence[Side]:
        raise NotImplementedError

    def caption(self) -> object:
        """What is under review just now."""
        return ""

    @property
    def subject(self) -> Any:
        """The side that is pointed at."""
        return self.comparison.sides[self.chosen] if self.chosen < len(self.comparison.sides) else None

    def body(self) -> ComposeResult:
        yield self._caption
        yield self.comparison

    def on_mount(self) -> None:
        self.acted()

    def acted(self) -> None:
        async def show() -> None:
            sides = await self.read()
            self.comparison.empty = _(self.EMPTY)
            self.comparison.show(sides)
            self.action_point(0)

        self.start(show, replacing="read")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("point", "narrow"):
            return bool(self.comparison.sides) and (self.CHOOSES or action == "narrow")
        return super().check_action(action, parameters)

    def action_point(self, steps: int) -> None:
        self.chosen = (self.chosen + steps) % max(len(self.comparison.sides), 1)
        self.comparison.chosen = self.chosen if self.CHOOSES else None
        self._redraw()

    def action_narrow(self) -> None:
        self.comparison.only_differences = not self.comparison.only_differences
        self._redraw()

    def _redraw(self) -> None:
        differences = sum(line.differs for line in self.comparison.lines)
        counted = ngettext("{count} difference", "{count} differences", differences) if self.comparison.sides else ""
        self._caption.show(joined(self.caption(), counted))
        self.comparison.lay_out()
        self.refresh_bindings()
