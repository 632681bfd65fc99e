"""Editing what the union list says of a title. It is the catalogue's record that changes, under its rules."""

from dataclasses import replace
from typing import Annotated, Any

from ils.catalogue.arguments import CheckedNumber, Phrases
from ils.catalogue.changes.journal import Saved
from ils.catalogue.linking import link_record, list_links, unlink_record
from ils.catalogue.refs import RecordRef
from ils.catalogue.saving import fields_of, save_record
from ils.core.arguments import KEEP, Keep
from ils.core.code_lists import Language
from ils.core.errors import NotFound
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Line, OneOf, Whole
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.serials.union.history import HISTORY
from ils.serials.union.particulars import particulars_of, with_particulars
from schema.terms.catalogue import NumberKind, Relation

Coden = Annotated[str, CheckedNumber(NumberKind.CODEN)]
Kinship = Annotated[Relation, OneOf(HISTORY)]


@transaction("serial.describe")
def describe_serial(
    work: Work,
    record: RecordRef,
    coden: Coden | Keep | None = KEEP,
    abbreviations: Phrases | Keep = KEEP,
    languages: tuple[Language, ...] | Keep = KEEP,
    summaries: tuple[Language, ...] | Keep = KEEP,
    subject_code: Line | Keep = KEEP,
    body: Line | Keep = KEEP,
    height: Annotated[int, Whole(1, 200)] | Keep | None = KEEP,
) -> Saved:
    """Edit a serial's particulars for the union list.

    The preferred abbreviation comes first. `summaries` are languages, and `height` is in centimetres.
    """
    given: dict[str, Any] = {"coden": coden or "", "abbreviations": abbreviations, "languages": languages}
    given |= {"summaries": summaries, "subject_code": subject_code, "body": body, "height": height}
    marc = fields_of(work, record)
    wanted = replace(particulars_of(marc), **{name: value for name, value in given.items() if value is not KEEP})
    return save_record(work, record, with_particulars(marc, wanted))


@transaction("serial.link")
def link_serial(
    work: Work, record: RecordRef, kind: Kinship, to: RecordRef | None = None, title: Line = "", dates: Line = ""
) -> Saved:
    """Add to a serial's history: what it continues, merges, absorbs or supplements.

    `to` is a record of the catalogue; `title` names one that it does not have.
    """
    return link_record(work, record, to, kind, dates, title)


@transaction("serial.unlink")
def unlink_serial(work: Work, record: RecordRef, kind: Kinship, title: str) -> Saved:
    """Take a title out of a serial's history."""
    for link in list_links(work, record, limit=1000).rows:
        if link.kind is kind and fold(link.title) == fold(title):
            return unlink_record(work, record, link.position)
    raise NotFound(
        _("This record does not name “{title}”. Remove the link from that title's own history.", title=title)
    )
