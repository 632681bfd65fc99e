"""Reading what another installation answers."""

from xml.etree.ElementTree import Element, tostring

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.reading import read_xml
from ils.marc.record import Record
from ils.network.calls import NoAnswer
from ils.network.markup import parse


def reply_in(data: bytes, protocol: str, *roots: str) -> Element:
    try:
        root = parse(data)
    except Invalid as error:
        raise NoAnswer(_("Its reply cannot be read. {cause}", cause=error.message)) from None
    if root.tag not in roots:
        raise NoAnswer(_("It does not speak {protocol} at that address.", protocol=protocol))
    return root


def marc_in(wrapper: Element | None) -> Record | None:
    """The MARC record that an element holds, as XML or as escaped text, if it can be read."""
    if wrapper is None:
        return None
    xml = tostring(wrapper[0], encoding="unicode") if len(wrapper) else (wrapper.text or "").strip()
    if xml.startswith("<?xml"):  # Whatever encoding it names, it is decoded already.
        xml = xml.partition("?>")[2]
    try:
        return next(iter(read_xml(xml)), None)
    except Invalid:
        return None
