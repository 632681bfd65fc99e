from ils.acquisitions.claiming import claim_orders
from ils.acquisitions.control import list_orders
from ils.acquisitions.deciding import approve_orders
from ils.acquisitions.exchanges import correspond
from ils.acquisitions.receiving import receive_order
from ils.acquisitions.sending import send_orders
from ils.acquisitions.shelving import release_item, verify_order
from ils.acquisitions.suggesting import suggest_order
from ils.core.i18n import N_
from screens.acquisitions.deciding import Purchases
from screens.acquisitions.orders import Claims, Orders, Questions, Receiving
from screens.acquisitions.sending import Sending
from screens.acquisitions.shelving import Checking, Releasing
from screens.acquisitions.suggestions import MySuggestions, suggest_title
from screens.jobs import Job
from screens.shapes.verbs import Verb

JOBS = (
    Job(300, N_("Decide on suggestions"), N_("Reject some, approve the rest"), approve_orders, Purchases),
    Job(310, N_("Send orders"), N_("With claims, answers and cancellations"), send_orders, Sending),
    Job(315, N_("Receive books"), N_("Record what has come, and label it"), receive_order, Receiving),
    Job(320, N_("Check new books"), N_("The record against the book; its shelf mark"), verify_order, Checking),
    Job(325, N_("Put in service"), N_("Final labels for new and bound copies"), release_item, Releasing),
    Job(330, N_("Claim late orders"), N_("Or cancel them"), claim_orders, Claims),
    Job(590, N_("Suggest a purchase"), N_("And follow your suggestions"), suggest_order, MySuggestions),
    Job(591, N_("Suppliers' questions"), N_("Answer them, or record a letter"), correspond, Questions),
    Job(345, N_("Orders"), N_("Where each stands; the control lists"), list_orders, Orders),
)
TITLE_VERBS = (Verb("s", N_("Suggest buying"), suggest_title, suggest_order),)
