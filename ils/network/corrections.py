"""Ruling on a source's correction to something that was corrected here too, or on its deletion there."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from sqlalchemy import func, select

from ils.catalogue.levels import require_level
from ils.catalogue.origins import digest
from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Line
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.editing.splicing import combined
from ils.marc.record import Record as MarcRecord
from ils.network.following import agree, agreed_state, comparable, offered_state, own_number
from ils.network.identity import substance
from ils.network.keepers import KEEPERS
from schema.network import CopiedRecord
from schema.terms.catalogue import CatalogueFile
from schema.terms.network import Ruling

CopiedRef = Annotated[CopiedRecord, Numbered(CopiedRecord, N_("There is no correction {text}."))]
Facts = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class CorrectionLine:
    id: int
    file: CatalogueFile
    title: str
    source: str
    since: datetime | None
    withdrawn: bool
    record: int | None
    ours: Facts
    theirs: Facts
    both: Facts
    """Theirs with our changes made to it; empty where that cannot be worked out, or is one of the other two."""
    seen: str
    """Stands for what is shown here, so that a ruling is not applied to something later."""


def _both(work: Work, copied: CopiedRecord) -> MarcRecord | None:
    if copied.record_id is None or (theirs := offered_state(copied)) is None:
        return None
    keeper = KEEPERS[copied.file]
    ours = keeper.ours(work, copied.record_id)[0]
    theirs = comparable(theirs, ours)
    result = combined(substance(comparable(agreed_state(copied), ours)), substance(theirs), substance(ours))[0]
    return None if keeper.gist(result) in (keeper.gist(ours), keeper.gist(theirs)) else result


def _facts(file: CatalogueFile, marc: MarcRecord | None) -> Facts:
    if marc and file is CatalogueFile.TITLES:
        return tuple((tag, data.replace("\x1f", " $").strip()) for tag, data in substance(marc).fields)
    return tuple(KEEPERS[file].facts(marc)) if marc else ()


def _line(work: Work, copied: CopiedRecord) -> CorrectionLine:
    keeper = KEEPERS[copied.file]
    ours = keeper.ours(work, own_number(copied))[0]
    theirs = comparable(offered, ours) if (offered := offered_state(copied)) else None
    sides = [_facts(copied.file, marc) for marc in (ours, theirs, _both(work, copied))]
    about = (copied.installation.name, copied.disputed_at, copied.withdrawn, copied.record_id)
    return CorrectionLine(
        copied.id, copied.file, keeper.label(ours), *about, sides[0], sides[1], sides[2], digest(repr(sides))
    )


@transaction("correction.list", Access.READ)
def list_corrections(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[CorrectionLine]:
    """List the partners' corrections that wait for a ruling."""
    waiting = select(CopiedRecord).where(CopiedRecord.disputed_at.is_not(None))
    return page(
        work, waiting.order_by(CopiedRecord.disputed_at, CopiedRecord.id), offset, limit, lambda row: _line(work, row)
    )


@waiting_for("correction.decide")
def _waiting(work: Work) -> int:
    return work.db.scalar(select(func.count()).where(CopiedRecord.disputed_at.is_not(None))) or 0


@transaction("correction.decide")
def decide_correction(work: Work, correction: CopiedRef, keep: Ruling, seen: Line = "") -> CorrectionLine:
    """Rule on a partner's correction.

    Whichever is kept, the source's later corrections are offered again. Something that the source has deleted
    stays here, and follows it no longer.
    """
    if correction.disputed_at is None:
        raise Refused(_("Somebody has ruled on that already."))
    keeper, number, line = KEEPERS[correction.file], own_number(correction), _line(work, correction)
    if seen not in ("", line.seen):
        raise Refused(_("It has changed since it was shown. Look at it again."))
    theirs = offered_state(correction)
    wanted = {Ruling.THEIRS: theirs, Ruling.BOTH: _both(work, correction), Ruling.OURS: None}[keep]
    if wanted is None and keep is not Ruling.OURS:
        raise Refused(_("There is no such version to take."), argument="keep")
    require_level(work, correction.file, keeper.ours(work, number)[1] if wanted else 1, line.title)
    if wanted:
        keeper.write(work, number, wanted)
    if theirs:
        agree(correction, theirs)
    else:
        correction.disputed_at = None
    return line
