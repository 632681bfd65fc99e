"""Values as a person reads them."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from textual.content import Content
from textual.widgets import Static

from ils.core.days import show_day, show_moment
from ils.core.i18n import _
from ils.core.money import show_amount
from ils.core.text import printable
from schema.terms import Term

QUIET, STRONG, LINK = "$quiet", "bold", "$primary"
GOOD, WARNING, BAD = "$success", "$warning", "$error"


def worded(value: object) -> str:
    match value:
        case None:
            return ""
        case Term():
            return _(value.label)
        case bool():
            return _("Yes") if value else _("No")
        case datetime():
            return show_moment(value)
        case date():
            return show_day(value)
        case Decimal():
            return show_amount(value)
        case tuple() | list():
            return ", ".join(map(worded, value))
    return printable(str(value))


def text(value: object, style: str = "") -> Content:
    """Any value, safe to draw: brackets are not markup, and control characters are gone."""
    content = value if isinstance(value, Content) else Content(worded(value))
    return content.stylize_before(style) if style else content


def joined(*values: object, between: str = " · ", style: str = "") -> Content:
    """Those of the values that are not empty."""
    return text(Content(between).join(part for part in map(text, values) if part.plain), style)


def lines(values: Iterable[object]) -> Content:
    return Content("\n").join(map(text, values))


class Words(Static):
    """A block of text, which takes no room while it is empty."""

    def __init__(self, value: object = "", *, classes: str | None = None, id: str | None = None) -> None:  # noqa: A002
        self._shown = text(value)
        super().__init__(self._shown, markup=False, classes=classes, id=id)
        self.set_class(not self._shown.plain, "-empty", update=False)

    def show(self, value: object, style: str = "") -> None:
        if not (content := text(value, style)).is_same(self._shown):
            self._shown = content
            self.update(content, layout=self.styles.auto_dimensions)
            self.set_class(not content.plain, "-empty")
