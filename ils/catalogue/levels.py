"""Competence levels: who may write over whose work."""

from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.work import Work
from schema.people import Staff
from schema.terms.catalogue import CatalogueFile

HIGHEST = 9
IMPORTED = 1
_FILES = {
    CatalogueFile.TITLES: (
        Staff.title_level,
        N_("Your level for titles is 0, which may not catalogue. The administrator can raise it."),
    ),
    CatalogueFile.AUTHORS: (
        Staff.author_level,
        N_("Your level for authors is 0, which may not catalogue. The administrator can raise it."),
    ),
    CatalogueFile.SUBJECTS: (
        Staff.subject_level,
        N_("Your level for subjects is 0, which may not catalogue. The administrator can raise it."),
    ),
}


def level_held(work: Work, file: CatalogueFile) -> int:
    return int(getattr(work.staff, _FILES[file][0].key)) if work.staff else HIGHEST


def level_for(work: Work, file: CatalogueFile) -> int:
    """The actor's level for that file. Refuses someone who may not catalogue."""
    if not (level := level_held(work, file)):
        raise Refused(_(_FILES[file][1]))
    return level


def title_level(work: Work) -> int:
    return level_for(work, CatalogueFile.TITLES)


def require_level(work: Work, file: CatalogueFile, needed: int, label: str) -> int:
    """For what cannot wait as a proposal: deleting, merging, deciding."""
    if (level := level_for(work, file)) < needed:
        message = _("“{label}” has level {needed} and yours is {level}. Ask someone of that level.")
        raise Refused(message.format(label=label, needed=needed, level=level))
    return level
