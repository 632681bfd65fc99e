"""Writing XML in which text stays text, and reading XML that nobody has vouched for."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime
from html import escape
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.text import one_line, printable

DEEPEST = 32
MOST_ELEMENTS = 500_000
_FORBIDDEN_BYTES = re.compile(rb"[\x01-\x08\x0b\x0c\x0e-\x1f]")


class Xml(str):
    """Markup, as opposed to text that has yet to be escaped."""


def _escaped(value: object) -> str:
    return value if isinstance(value, Xml) else escape(printable(str(value)))


def tag(name: str, /, *content: object, **attributes: object) -> Xml:
    """None is left out. In an attribute's name, the first `_` stands for `:`."""
    given = ((key.replace("_", ":", 1), value) for key, value in attributes.items() if value is not None)
    written = "".join(f' {key}="{_escaped(value)}"' for key, value in given)
    return Xml(f"<{name}{written}>{''.join(_escaped(part) for part in content if part is not None)}</{name}>")


def filled(name: str, *content: object) -> Xml | None:
    """The element, unless it would be empty."""
    return tag(name, *content) if any(content) else None


def each(name: str, values: Iterable[object]) -> Xml:
    return Xml("".join(tag(name, value) for value in dict.fromkeys(values) if value))


def document(root: Xml) -> str:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def parse(data: bytes) -> Element:
    """The tree under local names, since systems differ in their namespaces. A DOCTYPE is refused."""
    builder, parser, depth, count = TreeBuilder(), expat.ParserCreate(), 0, 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > DEEPEST or count > MOST_ELEMENTS:
            raise Invalid(_("The XML is nested too deep, or has too many elements."))
        own = {_local(key): value for key, value in attributes.items() if not key.startswith("xmlns")}
        builder.start(_local(name), own)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(name))

    def refuse_doctype(*_details: object) -> None:
        raise Invalid(_("It is a web page, or XML with a DOCTYPE, which is not allowed."))

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse_doctype, True
    try:
        # Catalogues leave MARC's control characters in their XML. UTF-16 is told by its zeros.
        parser.Parse(data if b"\0" in data[:4] else _FORBIDDEN_BYTES.sub(b"", data).lstrip(), True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise Invalid(_("It is not well-formed XML: {cause}.", cause=error)) from None
    return builder.close()


def text_at(element: Element, path: str, longest: int = 1000) -> str:
    return one_line((element.findtext(path) or "").strip()[:longest])
