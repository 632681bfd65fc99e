"""Records as they leave for other systems. Every protocol gets them here, so nothing private can slip past."""

import re
from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import func, select

from ils.catalogue.authors.exporting import authority_records
from ils.catalogue.describing import HOUSE_FLAVOUR
from ils.catalogue.store import marc_of
from ils.catalogue.subjects.captions import classification_of
from ils.core.work import Work
from ils.marc.classification import classification_record
from ils.marc.convert import convert
from ils.marc.record import Record as MarcRecord
from ils.marc.writing import to_xml
from ils.network.dublin_core import dublin_core
from ils.network.holdings import holdings_of, with_holdings
from ils.network.identity import renumbered, shareable
from ils.network.markup import Xml
from schema.authors import Heading
from schema.people import Partner
from schema.quality import MergedRecord
from schema.subjects import ClassCaption
from schema.terms import Term
from schema.terms.catalogue import CatalogueFile, Flavour
from schema.terms.people import PartnerType

FILES = {"titles": CatalogueFile.TITLES, "authors": CatalogueFile.AUTHORS, "classes": CatalogueFile.SUBJECTS}
"""By the name of the SRU database, and of the OAI-PMH set."""
NAMES = {file: name for name, file in FILES.items()}
_PREFIXES = {CatalogueFile.TITLES: "", CatalogueFile.AUTHORS: "a", CatalogueFile.SUBJECTS: "c"}


class Shape(Term):
    """In what a record is written."""

    AS_KEPT = "marcxchange"
    MARC21 = "marcxml"
    UNIMARC = "unimarc"
    DUBLIN_CORE = "dc"


MARCXCHANGE = "info:lc/xmlns/marcxchange-v1"
_FLAVOURS = {Shape.MARC21: Flavour.MARC21, Shape.UNIMARC: Flavour.UNIMARC}


def home(work: Work) -> Partner:
    """The first library, under whose code and name the installation is known."""
    return work.db.get_one(Partner, work.db.scalar(select(func.min(Partner.id)).filter_by(type=PartnerType.LIBRARY)))


def control_number(file: CatalogueFile, number: int) -> str:
    return f"{_PREFIXES[file]}{number}"


def named_by(control: str) -> tuple[CatalogueFile, int] | None:
    found = re.fullmatch(r"([ac]?)([1-9]\d{0,8})", control, re.ASCII)
    return next((file, int(found[2])) for file, prefix in _PREFIXES.items() if prefix == found[1]) if found else None


def _titles(work: Work, ids: Sequence[int], flavour: Flavour | None, code: str, live: bool) -> dict[int, MarcRecord]:
    held, merged = holdings_of(work, ids, live=live), defaultdict[int | None, list[int]](list)
    for row in work.db.execute(
        select(MergedRecord.survivor_id, MergedRecord.number).where(MergedRecord.survivor_id.in_(ids))
    ):
        merged[row.survivor_id].append(row.number)
    records = {}
    for number, marc in marc_of(work, ids).items():
        public = convert(shareable(marc), flavour or marc.flavour)
        records[number] = with_holdings(renumbered(public, str(number), code, formerly=merged[number]), held[number])
    return records


def public_records(
    work: Work, file: CatalogueFile, ids: Sequence[int], shape: Shape, *, live: bool = False
) -> dict[int, MarcRecord]:
    """Those that exist. `live` adds whether the copies are on the shelf."""
    code, flavour = home(work).code or "", _FLAVOURS.get(shape)
    if file is CatalogueFile.TITLES:
        return _titles(work, ids, flavour, code, live)
    if file is CatalogueFile.AUTHORS:
        authorities = work.db.scalars(select(Heading.id).where(Heading.id.in_(ids), ~Heading.is_reference)).all()
        records = authority_records(work, authorities, flavour)
    else:
        flavour = flavour or HOUSE_FLAVOUR.get(work)
        records = {
            row.id: classification_record(
                classification_of(row), flavour, number="", agency=code, entered=row.changed_at.date()
            )
            for row in work.db.scalars(select(ClassCaption).where(ClassCaption.id.in_(ids))).all()
        }
    return {n: renumbered(shareable(marc), control_number(file, n), code) for n, marc in records.items()}


def written(marc: MarcRecord, shape: Shape, *, harvested: bool = False) -> Xml:
    if shape is Shape.DUBLIN_CORE:
        return dublin_core(marc, harvested=harvested)
    if shape is Shape.MARC21:
        return Xml(to_xml(marc))
    named = "MARC21" if marc.flavour is Flavour.MARC21 else "UNIMARC"
    return Xml(f'<record xmlns="{MARCXCHANGE}" format="{named}">{to_xml(marc).partition(">")[2]}')
