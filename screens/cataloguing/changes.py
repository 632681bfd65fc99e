"""Proposals, the day's changes and a record's versions, each with its side-by-side view."""

from collections.abc import Sequence
from datetime import date, timedelta

from ils.catalogue.changes.deciding import decide_change, restore_version
from ils.catalogue.changes.listing import ChangeLine, ChangeView, list_changes, show_change
from ils.catalogue.showing import TitleView
from ils.core.days import parse_day
from ils.core.i18n import N_, NP_, _
from ils.core.results import Page
from schema.terms.catalogue import ChangeKind, ChangeState
from screens.catalogue.title import open_title
from screens.cataloguing.outcomes import tell
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.review import Review, Side
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.text import joined, worded

_WHAT = (Column(NP_("authority or title file", "File"), "file"), Column(N_("What"), "title", stretch=3))
_WHO, _WHEN = Column(N_("By"), "who"), Column(N_("When"), "made_at")
_DAY = Column(N_("Day"), lambda change: change.made_at.astimezone().date())


def _waits(change: ChangeLine) -> bool:
    return change.state is ChangeState.PROPOSED


def _done(change: ChangeLine) -> object:
    return change.kind if change.state is ChangeState.APPLIED else change.state


async def _restore(screen: AnyShape, change: ChangeLine) -> bool:
    question = _("Put “{title}” back as it was before this change?", title=change.title)
    if agreed := await screen.confirm(question, _("Restore it")):
        tell(screen, await screen.perform(restore_version, change=change.id))
    return agreed


class ChangeReview(Review[str]):
    """Dismissed with the news of a decision."""

    HEADING = N_("A change, side by side")
    HELP = N_(
        "Lines marked ≠ differ, and the words that differ are underlined; = shows the other lines too. A third "
        "column appears if the thing has been changed again since. Accepting a proposal keeps such later changes."
    )
    EMPTY = N_("This change has no versions to compare: its line in the list says it all.")

    def __init__(self, change: ChangeLine) -> None:
        super().__init__()
        self._change = change
        self.comparison.only_differences = change.kind is ChangeKind.EDIT

    async def read(self) -> Sequence[Side]:
        view: ChangeView = await self.perform(show_change, change=self._change.id)
        self._change = change = view.change
        after = _("After") if change.state is ChangeState.APPLIED else _("Proposed")
        sides = [Side(_("Before"), view.before), Side(joined(after, change.who), view.after), Side(_("Now"), view.now)]
        return [side for side in sides if side.facts]

    @property
    def subject(self) -> ChangeLine:
        return self._change

    def caption(self) -> object:
        change = self._change
        return joined(_done(change), change.decided_by, change.reason, change.title[:40], change.made_at)

    @verb("a", N_("Accept"), decide_change, when=_waits)
    async def accept(self, change: ChangeLine) -> None:
        await self.perform(decide_change, change=change.id, accept=True)
        self.dismiss(_("Accepted."))

    @verb("r", N_("Reject"), decide_change, when=_waits)
    async def reject(self, change: ChangeLine) -> None:
        asks = [Ask("reason", N_("Why"), N_("Whoever proposed it will read this. It may be left empty."))]
        given = {"change": change.id, "accept": False}
        if await self.ask(Form(_("Reject"), decide_change, asks, given=given, intro=change.title, action=N_("Reject"))):
            self.dismiss(_("Rejected."))

    @verb("u", N_("Restore “Before”"), restore_version, when=lambda change: change.restorable)
    async def restore(self, change: ChangeLine) -> None:
        await _restore(self, change)


class _Changes(Queue[ChangeLine]):
    SOURCE = list_changes

    @verb("enter", N_("Side by side"), show_change)
    async def review(self, change: ChangeLine) -> None:
        if news := await self.ask(ChangeReview(change)):
            self.say(news)

    @verb("u", N_("Restore what was before"), restore_version, when=lambda change: change.restorable)
    async def restore(self, change: ChangeLine) -> None:
        await _restore(self, change)


class _OfAnyTitle(_Changes):
    @verb("t", N_("The title"), when=lambda change: change.record)
    async def open_record(self, change: ChangeLine) -> None:
        await open_title(self, change.record or 0)


class Proposals(_OfAnyTitle):
    HEADING = N_("Proposed changes")
    HELP = N_(
        "An edit by someone whose level is below that of the record, name or caption waits here. Enter sets it "
        "beside what stands now, to accept or reject. That takes the level shown; you may withdraw your own."
    )
    EMPTY = N_("No proposal waits. One arrives when someone edits a record, name or caption above their level.")
    COLUMNS = (*_WHAT, _WHO, _DAY, Column(N_("Level"), "level", right=True))

    def __init__(self) -> None:
        super().__init__(state=ChangeState.PROPOSED)


class DaysChanges(_OfAnyTitle):
    HEADING = N_("The day's changes")
    HELP = N_(
        "All that was entered, changed, proposed or deleted by hand on one day. < and > turn the day; f chooses "
        "a person or another day, or every day if it is left empty. Any change can be seen side by side and undone."
    )
    EMPTY = N_("Nothing was catalogued by hand that day. Press < for the day before, or f to choose.")
    COLUMNS = (Column(NP_("what was done", "Done"), _done), *_WHAT, _WHO, _WHEN)

    async def fetch(self, offset: int, limit: int) -> Page[ChangeLine]:
        self.arguments.setdefault("day", self.session.today)
        return await super().fetch(offset, limit)

    def caption(self) -> object:
        return joined(worded(self.arguments.get("day")) or _("Every day"), self.arguments.get("staff"))

    def _turn(self, days: int) -> None:
        day = self.arguments.get("day") or self.session.today
        self.arguments["day"] = (day if isinstance(day, date) else parse_day(str(day))) + timedelta(days)
        self.list.move_to(0)

    @verb("less_than_sign,left", N_("Day before"))
    async def earlier(self) -> None:
        self._turn(-1)

    @verb("greater_than_sign,right", N_("Day after"))
    async def later(self) -> None:
        self._turn(1)

    @verb("f", N_("Choose"))
    async def choose(self) -> None:
        await self.filter_by(Ask("day", N_("Day")), Ask("staff", N_("Person")))


class Versions(_Changes):
    HEADING = N_("Versions")
    HELP = N_("Every change to this record, latest first. Restoring puts it back as it was before the chosen change.")
    EMPTY = N_("This record is as it was loaded. Its changes will be listed here.")
    COLUMNS = (_WHEN, Column(NP_("what was done", "Done"), _done), _WHO, Column(N_("Title then"), "title", stretch=2))

    def __init__(self, title: TitleView) -> None:
        super().__init__(record=title.id)
        self._title = title.title

    def caption(self) -> object:
        return self._title
