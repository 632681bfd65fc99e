"""Issues that have not come."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext
from ils.serials.claiming import Claimed, claim_issues
from ils.serials.correcting import forgo_issue
from ils.serials.gaps import Gap, Gaps, list_gaps
from schema.terms.serials import GapKind
from screens.serials import forms
from screens.serials.card import open_card
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, joined, text

_BRIEFLY = {GapKind.FIRST: N_("First"), GapKind.GAP: N_("Gap"), GapKind.OVERDUE: N_("Late")}
_FILTERS = (
    Ask("kind", N_("Kind")),
    Ask("before", N_("Dated before")),
    Ask("frequency", N_("Frequency")),
    forms.SUPPLIER,
    Ask("country", N_("Supplier's country")),
)


class GapList(Queue[Gap]):
    HEADING = N_("Gaps and claims")
    HELP = N_(
        "First issues that have not come, gaps inside a run, and latest issues that are late. a claims all that are "
        "listed and have not been claimed lately, in one letter to each supplier; f narrows the list first. c claims "
        "the ticked ones, or the current one, at once. A title whose next issue has no date can never be found "
        "late: w lists those."
    )
    SOURCE = list_gaps
    EMPTY = N_("Nothing is missing or late. An issue appears here when check-in skips it, or its time has passed.")
    MARKS = True
    COLUMNS = (
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Issue"), "issue"),
        Column(N_("Kind"), lambda gap: _(_BRIEFLY[gap.kind])),
        Column(N_("Claimed"), "claimed_on"),
    )
    _last: Gaps | None = None

    async def fetch(self, offset: int, limit: int) -> Gaps:
        found = await super().fetch(offset, limit)
        assert isinstance(found, Gaps)
        self._last = found
        return found

    def caption(self) -> object:
        count = len(self._last.unwatched) if self._last else 0
        unwatched = ngettext("{count} title has no next date", "{count} titles have no next date", count)
        return joined(_("Narrowed") if any(self.arguments.values()) else "", text(unwatched if count else "", WARNING))

    def detail(self, row: Gap) -> Iterable[Fact]:
        return [
            (_("Title"), row.title),
            (_("Issue"), joined(row.issue, row.kind)),
            (_("Frequency"), row.frequency),
            (_("Supplier"), row.supplier_name or text(_("None"), WARNING)),
            (_("Claims"), joined(row.claims, row.claimed_on) if row.claims else _("Not claimed yet")),
            (_("Note"), row.note),
        ]

    def _tell(self, claimed: Claimed) -> None:
        said = ngettext("{count} issue is claimed.", "{count} issues are claimed.", len(claimed.issues))
        if claimed.left_out or not claimed.issues:
            self.complain(joined(said, *claimed.left_out or [_("All were claimed lately.")], between=" "))
        else:
            self.say(said)

    @verb("enter", N_("Issues"))
    async def card(self, gap: Gap) -> None:
        await open_card(self, gap.subscription, gap.id)

    @verb("c", N_("Claim"), claim_issues)
    async def claim(self, _gap: Gap) -> None:
        self._tell(await self.perform(claim_issues, issue=[gap.id for gap in self.chosen]))

    @verb("a", N_("Claim all"), claim_issues)
    async def claim_all(self, _gap: Gap) -> None:
        if await self.confirm(
            _("Every supplier concerned gets a letter, for all but the issues claimed lately."), _("Claim")
        ):
            self._tell(await self.perform(claim_issues, **self.arguments, find=self.sought))

    @verb("n", N_("Not coming"), forgo_issue)
    async def not_coming(self, gap: Gap) -> None:
        await forms.forgo(self, gap.id, gap.issue)

    @verb("f", N_("Filter"))
    async def narrow(self) -> None:
        await self.filter_by(*_FILTERS)

    @verb("w", N_("Without a date"))
    async def unwatched(self) -> None:
        options = (
            [Option(each.subscription, each.title, each.reason) for each in self._last.unwatched] if self._last else []
        )
        if not options:
            self.say(_("Every title's next issue has a date."))
        elif chosen := await self.ask(Chooser(_("Titles that cannot be found late"), options)):
            await open_card(self, chosen)
