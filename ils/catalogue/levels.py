"""Competence levels: who may write over whose work."""

from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.work import Work

HIGHEST = 9
IMPORTED = 1


def title_level(work: Work) -> int:
    """The actor's level for titles. Refuses someone who may not catalogue."""
    level = work.staff.title_level if work.staff else HIGHEST
    if not level:
        raise Refused(_("Your level for titles is 0, which may not catalogue. The administrator can raise it."))
    return level
