from ils.admin.check import check_library
from ils.admin.journal import list_journal
from ils.admin.languages import change_language
from ils.admin.nightly import list_nightly
from ils.admin.organisation import list_centres, list_libraries, list_sections
from ils.admin.settings import list_settings
from ils.admin.staff import change_password, list_staff
from ils.core.i18n import N_
from screens.admin.languages import change_own_language
from screens.admin.nightly import NightlyWork
from screens.admin.organisation import Centres, Libraries, Sections
from screens.admin.staff import StaffList, change_own_password
from screens.admin.system import Check, Journal, Settings
from screens.jobs import Job

JOBS = (
    Job(900, N_("Staff"), N_("People, their roles, levels and passwords"), list_staff, StaffList),
    Job(901, N_("Libraries"), N_("Your own, and those that you borrow from"), list_libraries, Libraries),
    Job(902, N_("Sections"), N_("The parts of each library"), list_sections, Sections),
    Job(903, N_("Centres"), N_("Local, regional and national cooperation"), list_centres, Centres),
    Job(920, N_("Settings"), N_("How the installation behaves"), list_settings, Settings),
    Job(921, N_("Journal"), N_("Who did what, and when"), list_journal, Journal),
    Job(922, N_("Check the data"), N_("Verify that everything is consistent"), check_library, Check),
    Job(930, N_("Backups and nightly work"), N_("When they last ran; run them now"), list_nightly, NightlyWork),
    Job(990, N_("Password"), N_("Change your own"), change_password, does=change_own_password),
    Job(991, N_("Language"), N_("English, français or italiano"), change_language, does=change_own_language),
)
