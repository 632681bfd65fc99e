"""One request, with its history."""

from collections.abc import Iterable

from ils.core.days import show_day
from ils.core.i18n import N_, _
from ils.interlibrary.lists import Happening, RequestView, show_request
from screens.interlibrary import steps
from screens.interlibrary.wording import particulars
from screens.shapes.report import Report
from screens.shapes.verbs import Verb
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, joined, text


def _happening(each: Happening) -> Fact:
    step = _(each.step.label)
    return show_day(each.day), joined(step[:1].upper() + step[1:], each.lender_name, each.text, text(each.by, QUIET))


class RequestScreen(Report):
    HELP = N_(
        "All that is known of the request, and every step that it has taken. The keys at the bottom are the steps "
        "that you can take now; Enter is the usual next one."
    )

    def __init__(self, number: int) -> None:
        super().__init__(_("Request {number}", number=number))
        self._number = number
        self._view: RequestView | None = None

    @property
    def subject(self) -> RequestView | None:
        return self._view

    def all_verbs(self) -> list[Verb]:
        return [*steps.DECISIONS, *steps.CORRECTIONS, *steps.SELDOM]

    async def read(self) -> Iterable[Fact]:
        self._view = view = await self.perform(show_request, request=self._number)
        return [*particulars(view), ("", " "), ("", text(_("History"), STRONG)), *map(_happening, view.history)]


OPEN = Verb("h", N_("History"), lambda screen, line: screen.ask(RequestScreen(line.id)))
