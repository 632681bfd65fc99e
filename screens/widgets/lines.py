"""What the widgets that draw themselves line by line have in common."""

from textual.cache import LRUCache
from textual.content import Content
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.style import Style
from textual.visual import Visual

from screens.widgets.columns import fitted

LINES_KEPT = 256


class Lines(ScrollView, can_focus=True):
    """Moving a cursor changes two lines. The others are not rendered again."""

    def __init__(self, *, id: str | None = None) -> None:  # noqa: A002
        self._strips: LRUCache[tuple[object, ...], Strip] = LRUCache(LINES_KEPT)
        super().__init__(id=id)

    def strip_of(self, line: Content, style: Style) -> Strip:
        width = self.size.width
        key = (line.plain, *line.spans, style, width, self.app.theme)
        if (strip := self._strips.get(key)) is None:
            strip = self._strips[key] = Visual.to_strips(self, fitted(line, width), width, 1, style, pad=True)[0]
        return strip
