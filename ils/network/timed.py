"""What the nightly work does for the network."""

from sqlalchemy import select

from ils.core.errors import Refused
from ils.core.i18n import N_, _, ngettext
from ils.core.timed_work import TimedWork
from ils.core.work import Work
from ils.network.harvesting import TO_BE_HARVESTED, Harvest, Harvests, harvest_partners
from ils.network.iso18626.outbox import Round, send_messages
from ils.network.oai.publishing import Published, publish_catalogue
from schema.network import Installation, Publication


def harvest_in_words(harvest: Harvest) -> str:
    counts = _("Added: {added}. Corrected: {corrected}. Removed: {removed}. To review: {to_review}.", **vars(harvest))
    unread = ngettext("{count} could not be read.", "{count} could not be read.", harvest.unreadable)
    return f"{harvest.name}: {harvest.problem or counts} {unread if harvest.unreadable else ''}".strip()


def _harvested(done: Harvests) -> str:
    outcome = " ".join(map(harvest_in_words, sorted(done.harvests, key=lambda each: not each.problem)))
    if any(each.problem for each in done.harvests):
        raise Refused(outcome)
    return outcome


def round_in_words(done: Round) -> str:
    """Raises `Refused` if any message did not get through."""
    if done.postponed or done.rejected:
        raise Refused(_("Sent: {sent}. To try again later: {postponed}. Rejected: {rejected}.", **vars(done)))
    return ngettext("{count} message sent", "{count} messages sent", done.sent)


def _has_sources(work: Work) -> bool:
    return work.db.scalar(TO_BE_HARVESTED.limit(1)) is not None


def _has_correspondents(work: Work) -> bool:
    return work.db.scalar(select(Installation.id).where(Installation.ill_url != "").limit(1)) is not None


def _is_harvested(work: Work) -> bool:
    return work.db.scalar(select(Publication.number).limit(1)) is not None


def _dated(done: Published) -> str:
    return _("Records: {count}", count=done.changed)


TimedWork(200, N_("Harvest the partners"), harvest_partners, _harvested, wanted=_has_sources)
TimedWork(450, N_("Date the changes for harvesters"), publish_catalogue, _dated, wanted=_is_harvested)
TimedWork(510, N_("Send messages to partners"), send_messages, round_in_words, {"now": True}, _has_correspondents)
