"""Labelled facts in two columns, both of which wrap."""

from collections.abc import Iterable
from itertools import zip_longest

from textual.content import Content
from textual.widget import Widget

from screens.widgets.columns import fitted
from screens.widgets.text import QUIET, text

Fact = tuple[str, object]
"""A translated label and its value. With no label the value takes the whole line; empty ones are left out."""
WIDEST_LABEL = 24


def label_width(facts: Iterable[Fact], width: int) -> int:
    return min(max((text(label).cell_length for label, _value in facts), default=0), WIDEST_LABEL, width // 3)


def laid_out(fact: Fact, labels: int, width: int) -> list[Content]:
    label, value = fact
    if not label:
        return wrapped(text(value), width)
    head, body = wrapped(text(label, QUIET), labels), wrapped(text(value), width - labels - 2)
    return [
        fitted(left.rstrip(), labels) + "  " + right for left, right in zip_longest(head, body, fillvalue=Content(""))
    ]


def wrapped(content: Content, width: int) -> list[Content]:
    if "\n" not in content.plain and content.cell_length <= width:
        return [content]
    return [line for part in content.split("\n", allow_blank=True) for line in part.wrap(max(width, 4)) or [part]]


class Facts(Widget):
    DEFAULT_CSS = "Facts { height: auto; }"

    def __init__(self, facts: Iterable[Fact] = ()) -> None:
        super().__init__()
        self.show(facts)

    def show(self, facts: Iterable[Fact]) -> None:
        self._facts = [(label, value) for label, value in facts if text(value).plain]
        self._by_width: dict[int, list[Content]] = {}
        self.refresh(layout=True)

    def _lines(self, width: int) -> list[Content]:
        if width not in self._by_width:
            labels = label_width(self._facts, width)
            self._by_width[width] = [line for fact in self._facts for line in laid_out(fact, labels, width)]
        return self._by_width[width]

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Content:
        return Content("\n").join(self._lines(self.size.width))
