from ils.core.i18n import N_
from ils.quality.duplicates.reviewing import list_groups, report_duplicate
from ils.quality.duplicates.weeding import list_spare_copies
from ils.quality.headings import list_duplicate_headings
from ils.quality.overlap.results import list_overlaps
from ils.quality.works.showing import list_works, show_work
from screens.jobs import Job
from screens.quality.authors import DuplicateAuthors
from screens.quality.duplicates import Duplicates, report_pair
from screens.quality.overlap import Overlaps
from screens.quality.weeding import SpareCopies
from screens.quality.works import Works, open_editions
from screens.shapes.verbs import Verb

JOBS = (
    Job(150, N_("Duplicates"), N_("Find, compare and merge them"), list_groups, Duplicates),
    Job(151, N_("Duplicate authors"), N_("Merge the forms of one name"), list_duplicate_headings, DuplicateAuthors),
    Job(155, N_("Works"), N_("Group editions and translations"), list_works, Works),
    Job(160, N_("Overlap"), N_("Compare two libraries or files"), list_overlaps, Overlaps),
    Job(170, N_("Spare copies"), N_("Held several times, for weeding"), list_spare_copies, SpareCopies),
)
TITLE_VERBS = (
    Verb("w", N_("Editions"), open_editions, show_work, when=lambda title: title.editions),
    Verb("k", N_("Duplicate"), report_pair, report_duplicate),
)
