"""How a source names a record, and how to tell whether it has changed."""

from hashlib import blake2b
from typing import NamedTuple

from ils.core.bulk import insert_rows
from ils.core.work import Work
from ils.marc.record import Record as MarcRecord
from schema.loads import RecordOrigin
from schema.terms.catalogue import Flavour

LONGEST_NUMBER = 100


class Origin(NamedTuple):
    agency: str
    control_number: str
    digest: str


def digest(packed: str) -> str:
    return blake2b(packed.encode(), digest_size=12).hexdigest()


def agency(marc: MarcRecord) -> str:
    """Whose numbering the 001 belongs to. UNIMARC's 003 is a web address, so it names none."""
    return marc.control("003").strip()[:LONGEST_NUMBER] if marc.flavour is Flavour.MARC21 else ""


def _koha_number(marc: MarcRecord) -> str:
    """Koha does not fill a MARC 21 record's 001, and keeps its own number in 999 $c and $d."""
    for field in marc.tagged("999"):
        if field.get("c").isdigit() and {code for code, _text in field.subfields()} <= {"c", "d"}:
            return f"koha-{field.get('c')}"
    return ""


def origin_of(marc: MarcRecord, packed: str) -> Origin:
    """A record with no control number is known by its content alone."""
    content = digest(packed)
    return Origin(
        agency(marc), (marc.control("001").strip() or _koha_number(marc))[:LONGEST_NUMBER] or content, content
    )


def insert_origins(
    work: Work, origins: list[tuple[int, Origin]], source: str, load_id: int | None, *, matched: bool = False
) -> None:
    rows = [(record_id, *origin, source, load_id, matched) for record_id, origin in origins]
    insert_rows(work.db, RecordOrigin, "record_id agency control_number digest source load_id matched", rows)
