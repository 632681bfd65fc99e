"""The groups of likely duplicates that wait for a decision."""

from collections.abc import Iterable

from textual.content import Content

from ils.catalogue.showing import TitleView
from ils.core.i18n import N_, _, ngettext
from ils.quality.duplicates.campaigns import CampaignLine, list_campaigns
from ils.quality.duplicates.finding import find_duplicates
from ils.quality.duplicates.reviewing import GroupLine, compare_group, list_groups, report_duplicate
from ils.quality.merging.merging import merge_sure_duplicates
from ils.quality.merging.undoing import list_merges
from schema.terms.quality import PairOrigin
from screens.quality.campaigns import Campaigns
from screens.quality.decisions import Merges
from screens.quality.review import GroupReview
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import GOOD, WARNING, joined, text


def _standing(group: GroupLine) -> Content:
    if group.origin is not PairOrigin.FOUND:
        return text(group.origin, WARNING)
    return text(_("Sure"), GOOD) if group.sure else text(_("Early book") if group.early else _("Likely"))


class Duplicates(Queue[GroupLine]):
    HEADING = N_("Duplicates")
    HELP = N_(
        "Each line is a group of records that seem to describe one edition, with the score of its weakest pair. "
        "Enter shows them side by side, and goes on from group to group as you decide.\n\nf searches the whole "
        "catalogue again. s merges all the sure ones, except early books. c cuts the work into campaigns, and u "
        "lists what has been decided, to undo any of it."
    )
    SOURCE = list_groups
    EMPTY = N_("No duplicates are waiting. Press f to search the catalogue; staff report a pair with k on a title.")
    COLUMNS = (
        Column(N_("Score"), "score", right=True),
        Column(N_("Standing"), _standing),
        Column(N_("Records"), lambda group: len(group.records), right=True),
        Column(N_("Title"), "title", stretch=3),
        Column(N_("Author"), "author", stretch=1, from_width=74),
    )

    def __init__(self) -> None:
        super().__init__()
        self._campaign: CampaignLine | None = None

    def caption(self) -> object:
        return self._campaign.name if self._campaign else ""

    def detail(self, row: GroupLine) -> Iterable[Fact]:
        return [
            (_("Title"), row.title),
            (_("Author"), row.author),
            (_("Published"), row.imprint),
            (_(row.origin.label), row.remark),
        ]

    @verb("enter", N_("Compare"), compare_group)
    async def compare(self, _group: GroupLine) -> None:
        await self.ask(GroupReview(self.list.cursor, self.fetch, self.arguments))

    @verb("f", N_("Search"), find_duplicates)
    async def search(self) -> None:
        found = await self.perform(find_duplicates)
        searched = ngettext("{count} record searched", "{count} records searched", found.records)
        self.say(joined(searched, ngettext("{count} group waits", "{count} groups wait", found.groups)))

    @verb("s", N_("Merge the sure"), merge_sure_duplicates)
    async def merge_sure(self, _group: GroupLine) -> None:
        question = _("Merge all the sure duplicates without looking at each? Any of the merges can be undone.")
        if await self.confirm(question, _("Merge them")):
            done = await self.perform(merge_sure_duplicates, **self.arguments)
            self.say(_("Merges made: {merges}. Left for you to look at: {left}.", merges=done.merges, left=done.left))

    @verb("c", N_("Campaigns"), list_campaigns)
    async def choose_campaign(self) -> None:
        await self.ask(campaigns := Campaigns())
        self._campaign = campaigns.taken_up
        self.arguments = {"campaign": self._campaign.id} if self._campaign else {}

    @verb("u", N_("Undo"), list_merges)
    async def decided(self) -> None:
        await self.ask(Merges())


async def report_pair(screen: AnyShape, title: TitleView) -> None:
    asks = [
        Ask("other", N_("Same as"), N_("A few words of the other record's title."), other_than="record"),
        Ask("note", N_("Note")),
    ]
    given = {"record": title.id}
    if not await screen.ask(Form(_("Report a duplicate"), report_duplicate, asks, given=given, intro=title.title)):
        return
    if screen.session.may_run(compare_group):
        await screen.ask(GroupReview(record=title.id))
    else:
        screen.say(_("Thank you. A bibliographer will compare the two."))
