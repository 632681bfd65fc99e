"""Leading zeros that an XLSX file holds only as a number's format, such as `000000`, which calamine does not tell."""

import posixpath
import re
from collections.abc import Iterator
from xml.parsers import expat
from zipfile import ZipFile

_ONLY_ZEROS = re.compile(r"0{2,30}")
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")


def safe_parser() -> "expat.XMLParserType":
    """No spreadsheet declares entities, and a file that does could expand without end."""

    def refuse(*_declaration: object) -> None:
        raise ValueError("a document type")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    return parser


def padded_cells(package: ZipFile) -> dict[str, dict[tuple[int, int], int]]:
    """For each sheet, the number of digits shown at a row and column, counted from 0."""
    styles = _padding_styles(package) if "xl/styles.xml" in package.namelist() else {}
    if not styles:
        return {}
    links = _elements(package, "xl/_rels/workbook.xml.rels", "Relationship")
    paths = {link["Id"]: posixpath.join("/xl", link["Target"]).lstrip("/") for _name, link in links}
    return {
        sheet["name"]: dict(_padded(package, paths[sheet["id"]], styles))
        for _name, sheet in _elements(package, "xl/workbook.xml", "sheet")
    }


def _padding_styles(package: ZipFile) -> dict[str, int]:
    elements = _elements(package, "xl/styles.xml", "numFmt", "cellXfs", "xf")
    formats = {each["numFmtId"]: each["formatCode"] for name, each in elements if name == "numFmt"}
    first = next((place + 1 for place, (name, _each) in enumerate(elements) if name == "cellXfs"), len(elements))
    codes = (formats.get(each.get("numFmtId", ""), "") for name, each in elements[first:] if name == "xf")
    return {str(style): len(code) for style, code in enumerate(codes) if _ONLY_ZEROS.fullmatch(code)}


def _padded(package: ZipFile, path: str, styles: dict[str, int]) -> Iterator[tuple[tuple[int, int], int]]:
    for _name, cell in _elements(package, path, "c"):
        if (digits := styles.get(cell.get("s", ""))) and (place := _REFERENCE.fullmatch(cell.get("r", ""))):
            column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(place[1])))
            yield (int(place[2]) - 1, column - 1), digits


def _elements(package: ZipFile, path: str, *names: str) -> list[tuple[str, dict[str, str]]]:
    """The attributes of the named elements, in order, all without their prefixes."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if (name := tag.rpartition(":")[2]) in names:
            found.append((name, {key.rpartition(":")[2]: value for key, value in attributes.items()}))

    parser = safe_parser()
    parser.StartElementHandler = start
    with package.open(path) as stream:
        parser.ParseFile(stream)
    return found
