"""Arguments that name a document, and who may see which."""

from typing import Annotated

from sqlalchemy import ColumnElement, or_, select

from ils.core.errors import Invalid, NotPermitted
from ils.core.i18n import N_, _
from ils.core.kinds import Several
from ils.core.refs import Numbered
from ils.core.work import Work
from schema.printing import QueuedDocument


def visible(work: Work) -> ColumnElement[bool]:
    """The documents of the libraries that the actor acts for and of their centre, and those they made."""
    theirs = [work.ours(QueuedDocument.library_id)]
    if centre := work.library.centre_id:
        theirs.append(QueuedDocument.centre_id == centre)
    if staff := work.actor.staff_id:
        theirs.append(QueuedDocument.staff_id == staff)
    return or_(*theirs)


class Documents(Numbered[QueuedDocument]):
    def __init__(self) -> None:
        super().__init__(QueuedDocument, N_("The print queue has no document {text}."))

    def require_access(self, work: Work, row: QueuedDocument) -> None:
        if not work.db.scalar(select(QueuedDocument.id).where(QueuedDocument.id == row.id, visible(work))):
            raise NotPermitted(_("That document is another library's."))


class SomeDocuments(Several[QueuedDocument]):
    def parse(self, work: Work, given: object) -> tuple[QueuedDocument, ...]:
        return super().parse(work, given) or self.blank()

    def blank(self) -> tuple[QueuedDocument, ...]:
        raise Invalid(_("Name at least one document."))


DocumentRef = Annotated[QueuedDocument, Documents()]
DocumentRefs = Annotated[tuple[QueuedDocument, ...], SomeDocuments(Documents())]
