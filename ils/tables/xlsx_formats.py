"""Leading zeros that an XLSX file holds only as a number's format, such as `000000`, which calamine does not tell."""

import posixpath
import re
from zipfile import ZipFile

from ils.tables.grid import require_within_limits
from ils.tables.markup import parse

_ONLY_ZEROS = re.compile(r"0{2,30}")
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")


def column_number(letters: str) -> int:
    """A is 1."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def padded_cells(package: ZipFile) -> dict[str, dict[tuple[int, int], int]]:
    """For each sheet, the number of digits shown at a row and column, counted from 0."""
    styles = _padding_styles(package) if "xl/styles.xml" in package.namelist() else {}
    if not styles:
        return {}
    links = _elements(package, "xl/_rels/workbook.xml.rels", "Relationship")
    paths = {link["Id"]: posixpath.join("/xl", link["Target"]).lstrip("/") for _name, link in links}
    return {
        sheet["name"]: _padded(package, paths[sheet["id"]], styles)
        for _name, sheet in _elements(package, "xl/workbook.xml", "sheet")
    }


def _padding_styles(package: ZipFile) -> dict[str, int]:
    elements = _elements(package, "xl/styles.xml", "numFmt", "cellXfs", "xf")
    formats = {each["numFmtId"]: each["formatCode"] for name, each in elements if name == "numFmt"}
    first = next((place + 1 for place, (name, _each) in enumerate(elements) if name == "cellXfs"), len(elements))
    codes = (formats.get(each.get("numFmtId", ""), "") for name, each in elements[first:] if name == "xf")
    return {str(style): len(code) for style, code in enumerate(codes) if _ONLY_ZEROS.fullmatch(code)}


def _padded(package: ZipFile, path: str, styles: dict[str, int]) -> dict[tuple[int, int], int]:
    found = {}

    def start(tag: str, cell: dict[str, str]) -> None:
        digits = styles.get(cell.get("s", "")) if tag.rpartition(":")[2] == "c" else None
        if digits and (place := _REFERENCE.fullmatch(cell.get("r", ""))):
            found[int(place[2]) - 1, column_number(place[1]) - 1] = digits

    with package.open(path) as stream:
        parse(stream, start)
    return found


def _elements(package: ZipFile, path: str, *names: str) -> list[tuple[str, dict[str, str]]]:
    """The attributes of the named elements, in order, all without their prefixes."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if (name := tag.rpartition(":")[2]) in names:
            found.append((name, {key.rpartition(":")[2]: value for key, value in attributes.items()}))
            require_within_limits(rows=len(found))

    with package.open(path) as stream:
        parse(stream, start)
    return found
