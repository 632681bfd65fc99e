from ils.core.i18n import N_
from ils.network.corrections import decide_correction
from ils.network.iso18626.listing import list_messages
from ils.network.partners import list_partners
from ils.network.searching import search_partners
from ils.search.searching import Found
from screens.jobs import Job
from screens.network.corrections import Corrections
from screens.network.elsewhere import Elsewhere
from screens.network.messages import Messages
from screens.network.partners import Partners
from screens.shapes.base import AnyShape
from screens.shapes.verbs import Verb


async def _search_elsewhere(screen: AnyShape, found: Found) -> None:
    await screen.ask(Elsewhere(found.search.query, found.search.by))


JOBS = (
    Job(12, N_("Other catalogues"), N_("Search all the partners at once"), search_partners, Elsewhere),
    Job(910, N_("Partners"), N_("Other installations, and sources of records"), list_partners, Partners),
    Job(911, N_("Partners' corrections"), N_("Theirs or ours, side by side"), decide_correction, Corrections),
    Job(912, N_("Partners' messages"), N_("What their systems and ours have said"), list_messages, Messages),
)
SEARCH_VERBS = (Verb("ctrl+o", N_("Partners"), _search_elsewhere, search_partners, lambda found: found.search.query),)
