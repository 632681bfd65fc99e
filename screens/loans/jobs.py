from ils.catalogue.showing import TitleView
from ils.core.i18n import N_
from ils.loans.account import show_reader
from ils.loans.closing import list_closures
from ils.loans.holds import place_hold
from ils.loans.lending import lend
from ils.loans.lists import list_copies_to_fetch, list_holds, list_loans
from ils.loans.readers import list_readers
from ils.loans.returning import take_back
from ils.loans.rules import list_rules
from screens.catalogue.title import TitleScreen
from screens.jobs import Job
from screens.loans.account import open_account
from screens.loans.asking import new_hold
from screens.loans.desk import LoanDesk
from screens.loans.holds import Holds, ToFetch
from screens.loans.lists import Loans
from screens.loans.readers import Readers
from screens.loans.rules import Calendar, Rules
from screens.shapes.verbs import Verb


async def hold_title(screen: TitleScreen, title: TitleView) -> None:
    """Among the copies, the one under the cursor is meant."""
    if screen.current_copy:
        await new_hold(screen, f"{title.title} · {screen.current_copy}", item=screen.current_copy)
    else:
        await new_hold(screen, title.title, record=title.id)


JOBS = (
    Job(
        20,
        N_("Lend (IN)"),
        N_("Scan a reader's card, then the copies"),
        lend,
        LoanDesk,
        codes=("IN", "lend", "loan desk", "check out"),
    ),
    Job(
        21,
        N_("Return (OUT)"),
        N_("Scan the copies that come back or arrive"),
        take_back,
        lambda: LoanDesk(lending=False),
        codes=("OUT", "return", "check in"),
    ),
    Job(
        22,
        N_("Account"),
        N_("Loans, renewals, holds and charges"),
        show_reader,
        does=open_account,
    ),
    Job(200, N_("Readers"), N_("Find, enrol, import and erase"), list_readers, Readers),
    Job(201, N_("Loans"), N_("What is out and overdue; reminders to send"), list_loans, Loans),
    Job(202, N_("Holds"), N_("The pickup shelf, the queues, and transit"), list_holds, Holds),
    Job(203, N_("Copies to fetch"), N_("On the shelves, and wanted by a reader"), list_copies_to_fetch, ToFetch),
    Job(904, N_("Loan rules"), N_("Days, renewals, limits and fines"), list_rules, Rules),
    Job(905, N_("Calendar"), N_("The days on which each library is closed"), list_closures, Calendar),
)
TITLE_VERBS = (Verb("h", N_("Hold"), hold_title, place_hold),)
