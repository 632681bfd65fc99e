"""MARCXML and MarcXchange, in any namespace or none."""

import html.entities
import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ils.core.i18n import _
from ils.marc.charsets.decoder import Decoder
from ils.marc.formats import xml_records
from ils.marc.formats.draft import Draft, Unreadable, is_data_tag
from ils.marc.formats.source import Source
from ils.marc.record import Record

NAMESPACE = "http://www.loc.gov/MARC21/slim"
OPENING = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{NAMESPACE}">\n'
CLOSING = "</collection>\n"

_TOO_LARGE_TO_TRUST = 500_000  # The depth of a smaller record is looked at once its tree is built.
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_START_TAG = re.compile(r"<(([\w.-]+:)?\w+)[^>]*>")
_MARC_TAG = re.compile(
    r"""<(/?)(?:[\w.-]{1,40}:)?(leader|controlfield|datafield|subfield|record)\b((?:"[^"]?"|[^<>])*+)>""",
    re.IGNORECASE | re.ASCII,
)
_ATTRIBUTE = re.compile(r"""\b(tag|ind1|ind2|code)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\w+))""")
_ESCAPED = re.compile(r"&#?\w{1,10};|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_IN_ATTRIBUTE = str.maketrans({'"': "&quot;", "\t": "&#9;", "\n": "&#10;"})


def read(source: Source, decoder: Decoder) -> Iterator[Draft | Unreadable]:
    if declared := _DECLARED_ENCODING.match(source.peek(200)):
        decoder.declare(declared[1].decode())
    for found in xml_records.records(source):
        yield found if isinstance(found, Unreadable) else _parse(found, decoder)


def write(record: Record, *, standalone: bool = False) -> str:
    lines = [f'<record xmlns="{NAMESPACE}">' if standalone else "<record>"]
    lines.append(f"  <leader>{_escaped(record.leader)}</leader>")
    for field in record.fields:
        if field.is_control and not is_data_tag(field.tag):
            lines.append(f'  <controlfield tag="{field.tag}">{_escaped(field.data)}</controlfield>')
            continue
        first, second = map(_attribute, field.indicators)
        lines.append(f'  <datafield tag="{field.tag}" ind1="{first}" ind2="{second}">')
        lines += (
            f'    <subfield code="{_attribute(code)}">{_escaped(value)}</subfield>' for code, value in field.subfields()
        )
        lines.append("  </datafield>")
    return "\n".join([*lines, "</record>\n"])


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def _attribute(text: str) -> str:
    return text if text.isalnum() else _escaped(text).translate(_IN_ATTRIBUTE)


def _parse(raw: bytes, decoder: Decoder) -> Draft:
    if len(raw) > _TOO_LARGE_TO_TRUST:
        xml_records.refuse_deep_nesting(raw)
    text, transcoded, warnings = decoder.decode(raw)
    draft = Draft(raw, warnings=warnings, transcoded=transcoded)
    try:
        root = ElementTree.fromstring(_detached(text))
    except (ElementTree.ParseError, ValueError):
        xml_records.refuse_deep_nesting(raw)
        draft.warnings.append(_("The record's XML was ill-formed; check its text."))
        root = _salvaged(text)
    _add_fields(draft, root)
    return draft


def _detached(text: str) -> str:
    """The record under a start tag that needs nothing from the file around it."""
    start = _START_TAG.match(text)
    if not start:
        raise ElementTree.ParseError
    prefixes = {"xsi", (start[2] or "xsi").removesuffix(":")}
    declarations = "".join(f' xmlns:{prefix}="{prefix}"' for prefix in prefixes)
    return f"<{start[1]}{declarations}>{text[start.end() :]}"


def _name(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _add_fields(draft: Draft, root: ElementTree.Element) -> None:
    is_flat = True
    for element in root:
        name, tag = _name(element), element.get("tag", "")
        if name == "datafield":
            subfields = [(part.get("code", ""), part.text or "") for part in element]
            if any(map(len, element)):
                is_flat, subfields = False, list(_nested_subfields(element))
            elif not subfields and (text := (element.text or "").strip()):
                subfields = [("", text)]
            draft.add_data(tag, _indicators(element), subfields)
            continue
        is_flat = is_flat and not len(element)
        if name == "controlfield":
            draft.add_control(tag, "".join(element.itertext()))
        elif name == "leader":
            draft.leader = element.text or ""
    if not is_flat:
        xml_records.refuse_deep_nesting(draft.raw)


def _indicators(element: ElementTree.Element) -> tuple[str, str]:
    return element.get("ind1", " "), element.get("ind2", " ")


def _nested_subfields(field: ElementTree.Element) -> Iterator[tuple[str, str]]:
    """Subfields that hold markup, and MarcXchange's embedded fields, each of which UNIMARC opens with $1."""
    for element in field.iter():
        name, tag = _name(element), element.get("tag", "")
        if name == "subfield":
            yield element.get("code", ""), "".join(element.itertext())
        elif name == "controlfield":
            yield "1", tag + (element.text or "")
        elif name == "datafield" and element is not field:
            yield "1", tag + "".join(_indicators(element))


def _salvaged(text: str) -> ElementTree.Element:
    """An ill-formed record, rebuilt from MARC's own tags. Whatever lies between them is text."""
    root = field = ElementTree.Element("record")
    parts = _MARC_TAG.split(text)[1:]
    for closing, name, written, content in zip(*(parts[column::4] for column in range(4)), strict=True):
        name = name.lower()
        if closing or name == "record" or (name == "subfield" and field is root):
            continue
        attributes = {key: _unescaped("".join(quoted)) for key, *quoted in _ATTRIBUTE.findall(written)}
        element = ElementTree.SubElement(field if name == "subfield" else root, name, attributes)
        element.text = "" if written.endswith("/") else _unescaped(content)
        if name == "datafield":
            field = element
    return root


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(_literal, text)


def _literal(found: re.Match[str]) -> str:
    if found[1] is not None:
        return found[1]
    if number := re.fullmatch("&#(?:x([0-9A-Fa-f]+)|([0-9]+));", found[0]):  # HTML gives some other meanings
        point = int(number[1], 16) if number[1] else int(number[2])
        return chr(point) if point <= 0x10FFFF else found[0]
    return html.entities.html5.get(found[0][1:], found[0])
