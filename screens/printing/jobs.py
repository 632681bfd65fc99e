from ils.core.i18n import N_
from ils.printing.showing import list_documents
from ils.printing.wording import list_wordings
from screens.jobs import Job
from screens.printing.queue import PrintQueue
from screens.printing.wording import Wordings

JOBS = (
    Job(800, N_("Print queue"), N_("Letters, slips, labels and lists; the outbox"), list_documents, PrintQueue),
    Job(919, N_("Wording of letters"), N_("Your library's own, in each language"), list_wordings, Wordings),
)
