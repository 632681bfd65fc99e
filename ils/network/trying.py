"""Trying a partner's addresses, without changing anything at either end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ils.core.i18n import N_, _, ngettext
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.network.calls import Line, NoAnswer, at_once
from ils.network.iso18626.messages import Parties, Sort, message
from ils.network.iso18626.outbox import deliver
from ils.network.markup import tag
from ils.network.oai.client import Repository
from ils.network.partners import PartnerRef, line_to
from ils.network.searching import PATIENCE
from ils.network.served import home
from ils.network.sru.client import retrieve
from ils.network.sru.dialects import MANNERS, Manner
from ils.search.request import By

_WORD = "history"


@dataclass(frozen=True)
class Trial:
    service: str
    works: bool
    outcome: str


@dataclass(frozen=True)
class Trials:
    trials: tuple[Trial, ...]


def _search(manner: Manner, line: Line) -> str:
    total = retrieve(line, manner, manner.titles, _WORD, By.TITLE, 1).total
    return ngettext("It has {count} title with “{word}”.", "It has {count} titles with “{word}”.", total, word=_WORD)


def _identify(line: Line) -> str:
    return _("It answers as {name}.", name=Repository(line).name)


def _enquire(text: str, line: Line) -> str:
    """It is asked about a request that does not exist, so any confirmation will do."""
    if not line.login:
        raise NoAnswer(_("No secret is entered, so requests go on paper."))
    deliver(line, text)
    return _("It answers our messages.")


@transaction("partner.try", Access.READ)
def try_partner(work: Work, partner: PartnerRef) -> Trials:
    """Try each of a partner's addresses."""
    seconds, nobodys = PATIENCE.get(work), Parties(partner.code, home(work).code or "", "TRIAL")
    enquiry = message(Sort.FROM_REQUESTER, nobodys, work.now, tag("action", "StatusRequest"))
    services: dict[str, tuple[str, Callable[[Line], str]]] = {
        N_("Searches"): (partner.sru_url, partial(_search, MANNERS[partner.dialect])),
        N_("Corrections"): (partner.oai_url, _identify),
        N_("Requests"): (partner.ill_url, partial(_enquire, enquiry)),
    }
    calls = {name: partial(call, line_to(work, partner, url, seconds)) for name, (url, call) in services.items() if url}
    outcomes = at_once(calls, seconds).items()
    return Trials(tuple(Trial(_(name), isinstance(outcome, str), str(outcome)) for name, outcome in outcomes))
