"""The XML inside a workbook, which nobody has vouched for."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.tables.grid import MEGABYTE

DEEPEST = 100


def parse(
    stream: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] = lambda _tag: None,
    characters: Callable[[str], None] | None = None,
) -> None:
    """No spreadsheet declares entities, and a file that does could expand without end."""
    depth = 0

    def descend(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            raise Invalid(_("The file is nested more than {depth} levels deep, the limit.", depth=DEEPEST))
        start(tag, attributes)

    def ascend(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag)

    def refuse(*_declaration: object) -> None:
        raise ValueError("a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = descend, ascend, characters
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse, True
    while chunk := stream.read(MEGABYTE):
        parser.Parse(chunk)
        if stream.tell() - parser.CurrentByteIndex > 2 * MEGABYTE:  # It would be read anew with every chunk.
            raise ValueError("a tag without end")
    parser.Parse(b"", True)
