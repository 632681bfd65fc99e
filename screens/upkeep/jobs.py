from ils.admin.nightly import list_nightly
from ils.core.i18n import N_
from screens.jobs import Job
from screens.upkeep.nightly import NightlyWork

JOBS = (Job(930, N_("Backups and nightly work"), N_("When they last ran; run them now"), list_nightly, NightlyWork),)
