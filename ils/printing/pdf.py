"""Documents as PDF. Typst lays them out from `typst/`, and is given them as JSON, where text stays text."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ils.core.errors import Invalid, Refused
from ils.core.i18n import _, speaking
from ils.printing import documents as parts
from ils.printing.barcodes import bar_widths
from ils.printing.columns import full_row, share_width
from ils.printing.documents import Block, Issued
from ils.printing.layouts import layout_named
from ils.printing.sheets import MEASURES
from ils.printing.storing import to_json
from schema.terms.printing import Paper, Sheet, WindowSide

if TYPE_CHECKING:
    import typst

MOST_LINES = 40_000
"""Typst keeps a whole job in memory."""
_SOURCES = Path(__file__).parent / "typst"
_FONT_PACKAGES = (
    "fontpkg_noto_sans",
    "fontpkg_noto_sans_arabic",
    "fontpkg_noto_sans_devanagari",
    "fontpkg_noto_sans_tamil",
    "fontpkg_noto_sans_thai",
    "noto_cjk_sans_jp_regular",
)
# About how many characters of a table fit across the paper.
_ACROSS_SHEET, _ACROSS_LANDSCAPE, _ACROSS_SLIP = 104, 160, 44
# Tags for screen readers make a long list several times larger and slower.
_LONGEST_TAGGED = 100_000
_CELL_PADDING, _SHORT_COLUMN = 2, 16


@dataclass(frozen=True)
class Stationery:
    """What is chosen when printing, and not when a document is made."""

    paper: Paper = Paper.A4
    window: WindowSide = WindowSide.RIGHT
    sheet: Sheet | None = None
    """For all labels, instead of the sheets that they were made for."""
    start: int = 1
    """The first free place on the first sheet of labels, counted along the rows."""


def as_pdf(documents: Sequence[Issued], stationery: Stationery = Stationery()) -> bytes:
    import typst

    if (lines := sum(_length(issued.document) for issued in documents)) > MOST_LINES:
        message = _(
            "A PDF holds up to {most} rows or labels, and this has {count}. Make it in parts, or save it as text."
        )
        raise Refused(message.format(most=MOST_LINES, count=lines))
    prepared = _run_on([_prepared(issued, stationery) for issued in documents], stationery.start)
    job = {"paper": stationery.paper, "window": stationery.window, "documents": prepared}
    inputs = {"job": json.dumps(job, ensure_ascii=False)}
    tagged = len(inputs["job"]) < _LONGEST_TAGGED
    return typst.compile(_SOURCES / "main.typ", font_paths=_fonts(), sys_inputs=inputs, pdf_tags=tagged)


def _length(document: parts.Document) -> int:
    if isinstance(document, parts.Labels):
        return len(document.labels)
    blocks = () if isinstance(document, parts.Form) else document.blocks
    rows = sum(len(block.rows) for block in blocks if isinstance(block, parts.Table))
    return rows + sum(len(block.entries) for block in blocks if isinstance(block, parts.Entries))


@cache
def _fonts() -> "typst.Fonts":
    """Typst's own fonts supply Hebrew, Armenian, Georgian and many signs."""
    import typst

    folders = [Path(found.origin).parent for name in _FONT_PACKAGES if (found := find_spec(name)) and found.origin]
    return typst.Fonts(include_system_fonts=False, font_paths=[*folders])


def _prepared(issued: Issued, stationery: Stationery) -> dict[str, Any]:
    """The document with all that Typst cannot work out: translations, column widths and bars."""
    document = issued.document
    with speaking(issued.language):
        captions = {"date": _("Date"), "reference": _("Our reference"), "page": _("Page {page} of {pages}")}
    prepared: dict[str, Any] = to_json(document)
    prepared |= {"sender": to_json(issued.sender), "day": issued.day, "captions": captions}
    prepared["language"] = issued.language
    if isinstance(document, parts.Form):
        prepared["source"] = layout_named(document.layout).source.read_text(encoding="utf-8")
        prepared["bars"] = {code: bar_widths(code) for code in document.barcodes}
    elif isinstance(document, parts.Labels):
        prepared["sheet"] = MEASURES[Sheet(stationery.sheet or document.sheet)]._asdict()
        for label in prepared["labels"]:
            label["bars"] = bar_widths(label["barcode"])
    else:
        landscape = isinstance(document, parts.Listing) and document.landscape
        across = _ACROSS_SLIP if isinstance(document, parts.Slip) else _ACROSS_LANDSCAPE if landscape else _ACROSS_SHEET
        for block, plain in zip(document.blocks, prepared["blocks"], strict=True):
            plain |= _worked_out(block, across)
    return prepared


def _worked_out(block: Block, across: int) -> dict[str, Any]:
    if isinstance(block, parts.Barcode):
        return {"bars": bar_widths(block.code)}
    if isinstance(block, parts.Table):
        widths = share_width(block, across - _CELL_PADDING * len(block.columns))
        whole = share_width(block, sys.maxsize)
        # A short column that needs no breaking is measured exactly by Typst; the others share what is left.
        measured = [
            width == wanted <= _SHORT_COLUMN and width < max(widths) and not column.blank
            for width, wanted, column in zip(widths, whole, block.columns, strict=True)
        ]
        return {
            "shares": [None if exact else width + _CELL_PADDING for width, exact in zip(widths, measured, strict=True)],
            "rows": to_json([full_row(block, row) for row in block.rows]),
            "totals": to_json(full_row(block, block.totals) if block.totals else []),
        }
    return {}


def _run_on(documents: list[dict[str, Any]], start: int) -> list[dict[str, Any]]:
    """Labels for one kind of sheet share their sheets, of which the first may be partly used."""
    joined, by_sheet = [], dict[str, dict[str, Any]]()
    for document in documents:
        first = by_sheet.setdefault(str(document["sheet"]), document) if "sheet" in document else document
        if first is document:
            joined.append(document)
        else:
            first["labels"] += document["labels"]
    for labels in list(by_sheet.values())[:1]:
        if start > (places := labels["sheet"]["columns"] * labels["sheet"]["rows"]):
            raise Invalid(_("The last place on that sheet is {places}.", places=places), argument="start")
        labels["labels"][:0] = [None] * (start - 1)
    return joined
