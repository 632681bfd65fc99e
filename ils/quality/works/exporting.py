"""Exporting the catalogue's works."""

from collections.abc import Iterator

from sqlalchemy import select

from ils.catalogue.refs import RecordRef
from ils.core.i18n import _
from ils.core.kinds import OutputFile
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.quality.sources import Described, from_catalogue
from ils.quality.works.authority import WorksWritten, write_works
from ils.quality.works.showing import members_of, work_id_of
from schema.quality import WorkRecord

_REPORT_EVERY = 200


@transaction("work.export", Access.READ)
def export_works(
    work: Work, file: OutputFile, records_file: OutputFile | None = None, record: RecordRef | None = None
) -> WorksWritten:
    """Write the works as UNIMARC authority records.

    All of them, or the work of one `record`. `records_file` gets their records, in UNIMARC, each linked to
    its work by a field 579.
    """
    every = select(WorkRecord.id).order_by(WorkRecord.id)
    work_ids = [work_id_of(work, record)] if record else work.db.scalars(every).all()

    def works() -> Iterator[tuple[int, list[Described]]]:
        for done, work_id in enumerate(work_ids, 1):
            if not done % _REPORT_EVERY:
                work.progress(_("Writing the works"), done / len(work_ids))
            yield work_id, list(from_catalogue(work, members_of(work, work_id)))

    return write_works(works(), file, records_file, work.today)
