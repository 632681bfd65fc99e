"""What has been decided about duplicates, and taking it back."""

from collections.abc import Iterable

from ils.core.i18n import N_, _
from ils.quality.duplicates.reviewing import DismissalLine, list_dismissals, reopen_pair
from ils.quality.merging.undoing import MergeLine, list_merges, unmerge_records
from screens.catalogue.title import open_title
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, joined, lines, text


class Dismissals(Queue[DismissalLine]):
    HEADING = N_("Not duplicates")
    HELP = N_("The pairs that somebody has told apart, which no search proposes again. u puts one back for review.")
    SOURCE = list_dismissals
    EMPTY = N_("No pair has been told apart. That is done with n while comparing duplicates.")
    COLUMNS = (Column(N_("Day"), "made_on"), Column(N_("Title"), "title", stretch=1), Column(N_("By"), "who"))

    def detail(self, row: DismissalLine) -> Iterable[Fact]:
        return [
            (_("One"), joined(row.title, row.imprint)),
            (_("The other"), joined(row.other_title, row.other_imprint)),
        ]

    @verb("u", N_("Review again"), reopen_pair)
    async def reopen(self, dismissal: DismissalLine) -> None:
        await self.perform(reopen_pair, dismissal=dismissal.id)
        self.say(_("The pair waits among the duplicates again."))


class Merges(Queue[MergeLine]):
    HEADING = N_("Merges")
    HELP = N_(
        "Any merge can be undone, in any order, also after later loans. The records come back with their copies, "
        "orders and holds, and wait among the duplicates again. n lists the pairs that were said not to be duplicates."
    )
    SOURCE = list_merges
    EMPTY = N_("Nothing has been merged yet. That is done with m while comparing duplicates.")
    COLUMNS = (
        Column(N_("Day"), "merged_on"),
        Column(N_("Kept"), "title", stretch=1),
        Column(
            N_("Merged in"), lambda merge: text(_("Undone"), WARNING) if merge.undone_on else merge.dropped, right=True
        ),
    )

    def detail(self, row: MergeLine) -> Iterable[Fact]:
        return [
            (_("Merged in"), lines(row.dropped_titles)),
            (_("By"), joined(row.who, _("as one of the sure") if row.automatic else "")),
            (_("Campaign"), row.campaign),
            (_("Undone"), row.undone_on),
        ]

    @verb("enter", N_("Open"))
    async def open_record(self, merge: MergeLine) -> None:
        await open_title(self, merge.record)

    @verb("u", N_("Undo"), unmerge_records, when=lambda merge: not merge.undone_on)
    async def undo(self, merge: MergeLine) -> None:
        if await self.confirm(_("Bring back what was merged into “{title}”?", title=merge.title), _("Undo the merge")):
            await self.perform(unmerge_records, merge=merge.id)
            self.say(_("The merge is undone."))

    @verb("n", N_("Not duplicates"), list_dismissals)
    async def dismissals(self) -> None:
        await self.ask(Dismissals())
