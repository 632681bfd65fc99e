"""Past loads, and what they had to say."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Annotated

from sqlalchemy import select

from ils.catalogue.loading.loader import NoteLine
from ils.core.days import show_moment
from ils.core.errors import Refused
from ils.core.files import replacing
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Choice, OutputFile, Picked
from ils.core.refs import MOST_CHOICES, Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.loads import Load, LoadNote
from schema.people import Staff
from schema.terms.catalogue import LoadState


class Loads(Numbered[Load], Picked[Load]):
    def suggest(self, work: Work, typed: str) -> list[Choice]:
        loads = work.db.scalars(select(Load).where(Load.state != LoadState.UNDONE).order_by(Load.id.desc()))
        offered = (Choice(str(n.id), f"{n.file_name} · {show_moment(n.started_at)}") for n in loads)
        return [choice for choice in offered if fold(typed) in fold(choice.label)][:MOST_CHOICES]


LoadRef = Annotated[Load, Loads(Load, N_("There is no load {text}."))]
AnyLoadRef = Annotated[Load, Loads(Load, N_("There is no load {text}."), any_library=True)]


@dataclass(frozen=True)
class LoadLine:
    id: int
    file: str
    source: str
    state: LoadState
    started_at: datetime
    who: str
    added: int
    updated: int
    unchanged: int
    rejected: int
    deleted: int
    matched: int
    items: int
    warnings: int


@dataclass(frozen=True)
class Rejects:
    file: Path
    written: int


def _line(load: Load, name: str | None) -> LoadLine:
    made = (load.id, load.file_name, load.source, load.state, load.started_at, name or _("The operator"))
    outcomes = (load.added, load.updated, load.unchanged, load.rejected, load.deleted, load.matched)
    return LoadLine(*made, *outcomes, load.items, load.warnings)


@transaction("load.list", Access.READ)
def list_loads(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[LoadLine]:
    """List the files that were loaded, newest first."""
    return page(work, select(Load, Staff.name).outerjoin(Staff).order_by(Load.id.desc()), offset, limit, _line)


@transaction("load.notes", Access.READ)
def list_load_notes(work: Work, load: AnyLoadRef, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[NoteLine]:
    """List the records that a load set aside or warned of."""
    notes = select(LoadNote.position, LoadNote.rejected, LoadNote.title, LoadNote.message).filter_by(load_id=load.id)
    return page(work, notes.order_by(LoadNote.rejected.desc(), LoadNote.position), offset, limit, NoteLine)


@transaction("load.rejects", Access.READ)
def save_rejects(work: Work, load: AnyLoadRef, file: OutputFile) -> Rejects:
    """Save the records that a load set aside, to be mended and loaded again."""
    if not load.rejected:
        raise Refused(_("That load set no record aside."))
    set_aside = select(LoadNote.raw).filter_by(load_id=load.id, rejected=True).order_by(LoadNote.position)
    with replacing(file) as stream:
        for raw in work.db.scalars(set_aside.execution_options(yield_per=100)):
            stream.write(raw or b"")
    return Rejects(file, load.rejected)
