"""How much has been done about duplicates, and by whom."""

from collections import Counter
from dataclasses import dataclass

from sqlalchemy import func, literal, select

from ils.core.i18n import _
from ils.core.kinds import Day
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.people import Staff
from schema.quality import Campaign, Merge, Ruling
from schema.terms import N_, Term
from schema.terms.quality import RulingKind


class Per(Term):
    PERSON = "person", N_("Person")
    MONTH = "month", N_("Month")
    CAMPAIGN = "campaign", N_("Campaign")


@dataclass(frozen=True)
class CountLine:
    name: str
    merges: int
    records: int
    """Merged away."""
    dismissed: int
    """Pairs told apart."""


@transaction("duplicate.counts", Access.READ)
def count_decisions(
    work: Work,
    per: Per = Per.PERSON,
    since: Day | None = None,
    until: Day | None = None,
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[CountLine]:
    """Count merges and dismissals per person, month or campaign.

    A merge that was undone does not count.
    """
    merges, records, dismissed = Counter[str](), Counter[str](), Counter[str]()
    for model, day, counted, dropped, tally in (
        (Merge, Merge.merged_on, Merge.undone_on.is_(None), func.sum(Merge.dropped), merges),
        (Ruling, Ruling.made_on, Ruling.kind == RulingKind.NOT_DUPLICATES, literal(0), dismissed),
    ):
        query = select(day, Staff.name, Campaign.name, func.count(), dropped).select_from(model)
        query = query.outerjoin(Staff, Staff.id == model.staff_id).outerjoin(Campaign, Campaign.id == model.campaign_id)
        query = query.where(
            counted, day.is_not(None), *([day >= since] if since else []), *([day <= until] if until else [])
        )
        for made_on, person, campaign, count, merged_away in work.db.execute(
            query.group_by(day, Staff.name, Campaign.name)
        ):
            names = {
                Per.PERSON: person or _("The operator"),
                Per.MONTH: f"{made_on:%Y-%m}",
                Per.CAMPAIGN: campaign or _("No campaign"),
            }
            tally[names[per]] += count
            records[names[per]] += merged_away
    lines = [CountLine(name, merges[name], records[name], dismissed[name]) for name in sorted(records)]
    return Page(len(lines), tuple(lines[offset : offset + limit]))
