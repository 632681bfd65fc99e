"""Readers' remarks about records."""

from dataclasses import dataclass
from typing import Annotated

from sqlalchemy import func, select

from ils.catalogue.refs import RecordRef
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.kinds import Text
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.catalogue import Remark

MOST_OPEN_REMARKS = 20


@dataclass(frozen=True)
class RemarkLeft:
    id: int


@transaction("remark.add")
def add_remark(work: Work, record: RecordRef, text: Annotated[str, Text(lines=True)]) -> RemarkLeft:
    """Leave a remark about a record, for the bibliographers."""
    waiting = select(func.count()).where(Remark.record_id == record.id, Remark.settled_at.is_(None))
    if (work.db.scalar(waiting) or 0) >= MOST_OPEN_REMARKS:
        raise Refused(_("Many remarks on this title are already waiting to be read. Please tell the desk."))
    work.db.add(remark := Remark(record_id=record.id, text=text, left_at=work.now, reader_id=work.actor.reader_id))
    work.db.flush()
    return RemarkLeft(remark.id)
