"""Campaigns against duplicates."""

from ils.core.i18n import N_, _
from ils.quality.duplicates.campaigns import CampaignLine, add_campaign, edit_campaign, list_campaigns
from ils.reports.showing import show_report
from screens.reports.report import open_report
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.text import joined

_ASKS = (
    Ask("name", N_("Name")),
    Ask("library", N_("Held by"), N_("Left empty: any library.")),
    Ask("genre", N_("Kind of document"), N_("Left empty: every kind.")),
    Ask("titles_from", N_("Titles from"), N_("The first letters, without the article.")),
    Ask("titles_to", N_("Titles to"), N_("The first letters of the last titles.")),
)


def _covers(campaign: CampaignLine) -> object:
    titles = f"{campaign.titles_from}–{campaign.titles_to}" if campaign.titles_from or campaign.titles_to else ""
    return joined(campaign.library, campaign.genre, titles, _("closed") if campaign.closed else "")


class Campaigns(Queue[CampaignLine]):
    HEADING = N_("Campaigns")
    HELP = N_(
        "A campaign is a share of the duplicates: those of one library, one kind of document or a range of titles. "
        "Enter takes it up: only its groups are listed, and what you decide is counted for it. Escape goes back to "
        "all the duplicates."
    )
    SOURCE = list_campaigns
    EMPTY = N_("There is no campaign. Press a to start one.")
    COLUMNS = (
        Column(N_("Name"), "name", stretch=1),
        Column(N_("Covers"), _covers, stretch=1),
        Column(N_("Groups waiting"), "waiting", right=True),
        Column(N_("Merged away"), "merged", right=True),
    )
    taken_up: CampaignLine | None = None

    @verb("enter", N_("Take up"), when=lambda campaign: not campaign.closed)
    async def take_up(self, campaign: CampaignLine) -> None:
        self.taken_up = campaign
        self.dismiss(None)

    @verb("a", N_("Add"), add_campaign)
    async def add(self) -> None:
        self.go_to(await self.ask(Form(_("Start a campaign"), add_campaign, _ASKS)))

    @verb("e", N_("Edit"), edit_campaign)
    async def edit(self, campaign: CampaignLine) -> None:
        asks = (*_ASKS, Ask("closed", N_("Closed")))
        await self.ask(Form(campaign.name, edit_campaign, asks, given={"campaign": campaign.id}, values=campaign))

    @verb("c", N_("Counts"), show_report)
    async def counts(self) -> None:
        await open_report(self, "merges", by="campaign")
