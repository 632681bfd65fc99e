"""Who may search and harvest this catalogue."""

from dataclasses import dataclass

from ils.core.kinds import Line, Secret
from ils.core.settings import CATALOGUE_PASSWORD
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.network.partners import admitted
from schema.system import SettingValue


@dataclass(frozen=True)
class Admission:
    admitted: bool


@transaction("partner.admit", Access.READ)
def admit_to_catalogue(work: Work, account: Line = "", secret: Secret = "") -> Admission:
    """Say whether a caller may search and harvest.

    A catalogue that asks its readers for a password answers only its partners.
    """
    is_open = work.db.get(SettingValue, CATALOGUE_PASSWORD.name) is None
    return Admission(is_open or admitted(work, account, secret) is not None)
