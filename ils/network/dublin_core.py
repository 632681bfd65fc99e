"""A record in simple Dublin Core."""

from collections.abc import Iterable

from ils.marc.authority import read_authority
from ils.marc.classification import read_classification
from ils.marc.describe import describe, online_links
from ils.marc.detect import RecordKind, kind_of
from ils.marc.numbers import display
from ils.marc.record import Record
from ils.network.markup import Xml, each, tag
from schema.terms.catalogue import Genre, NumberKind, Part

ELEMENTS = "http://purl.org/dc/elements/1.1/"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
OAI_DC, OAI_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc/", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_TYPES = {
    Genre.SOUND: "Sound",
    Genre.VIDEO: "MovingImage",
    Genre.IMAGE: "StillImage",
    Genre.MAP: "Image",
    Genre.SOFTWARE: "Software",
    Genre.OBJECT: "PhysicalObject",
}


def _elements(marc: Record) -> dict[str, Iterable[object]]:
    kind = kind_of(marc)
    if kind is RecordKind.AUTHORITY and (authority := read_authority(marc)):
        return {"title": [authority.heading.text], "relation": [form.text for form in authority.see_from]}
    if kind is RecordKind.CLASSIFICATION and (given := read_classification(marc)):
        return {"title": [given.caption], "identifier": [given.number], "language": [given.language]}
    summary = describe(marc)
    creators = [name.text for name in summary.names if name.main or name.part is Part.AUTHOR]
    numbers = [n for n in summary.numbers if n.valid and n.kind in (NumberKind.ISBN, NumberKind.ISSN)]
    return {
        "title": [summary.full_title],
        "creator": creators,
        "contributor": [name.text for name in summary.names if name.text not in creators],
        "subject": [*(subject.text for subject in summary.subjects), *(entry.number for entry in summary.classes)],
        "description": [summary.edition, *summary.notes],
        "publisher": [summary.publisher],
        "date": [summary.year],
        "type": [_TYPES.get(summary.genre, "Text")],
        "format": [summary.extent],
        "identifier": [
            *(f"urn:{n.kind.lower()}:{display(n.kind, n.number)}" for n in numbers),
            *(address for _label, address in online_links(marc)),
        ],
        "language": [summary.language],
        "relation": [link.title for link in summary.links],
    }


def dublin_core(marc: Record, *, harvested: bool) -> Xml:
    """OAI-PMH and SRU each have their own wrapper round the same elements."""
    elements = [each(f"dc:{name}", values) for name, values in _elements(marc).items()]
    if not harvested:
        return tag("srw_dc:dc", *elements, xmlns_srw_dc="info:srw/schema/1/dc-schema", xmlns_dc=ELEMENTS)
    return tag(
        "oai_dc:dc",
        *elements,
        xmlns_oai_dc=OAI_DC,
        xmlns_dc=ELEMENTS,
        xmlns_xsi=XSI,
        xsi_schemaLocation=f"{OAI_DC} {OAI_DC_SCHEMA}",
    )
