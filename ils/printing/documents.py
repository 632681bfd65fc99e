"""What can be printed, as plain data from which both the PDF and the text are made later.

Every text is given as it is to be read: translated, with days and amounts already shown.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from schema.terms.printing import Sheet


@dataclass(frozen=True)
class Heading:
    text: str
    minor: bool = False


@dataclass(frozen=True)
class Paragraph:
    """Line breaks in the text are kept."""

    text: str
    strong: bool = False
    small: bool = False


@dataclass(frozen=True)
class Facts:
    """Labels with their values. A pair whose value is empty is left out."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Column:
    """Columns share the width by what they hold. A `blank` one is room to write in, and has no cell in the rows."""

    title: str
    right: bool = False
    blank: bool = False


@dataclass(frozen=True)
class Table:
    """The head is repeated on each page. `totals` is a last row, ruled off and in bold."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    totals: Sequence[str] = ()


@dataclass(frozen=True)
class Bar:
    """`parts` are stacked, and `figure` is written after them. A part below zero is not drawn."""

    label: str
    parts: Sequence[float]
    figure: str


@dataclass(frozen=True)
class Chart:
    """Bars to one scale. `series` names their parts, of which there are up to three."""

    bars: Sequence[Bar]
    series: Sequence[str]


@dataclass(frozen=True)
class Entry:
    """`heading` in bold, running on into `text`; `lines` indented below; `mark`, such as a shelfmark, at the right."""

    heading: str = ""
    text: str = ""
    lines: Sequence[str] = ()
    mark: str = ""


@dataclass(frozen=True)
class Entries:
    """As in a printed catalogue. One block with two columns sets the whole list in two."""

    entries: Sequence[Entry]
    columns: int = 1


@dataclass(frozen=True)
class Barcode:
    """Code 128, with the code in clear beneath."""

    code: str


@dataclass(frozen=True)
class Signatures:
    """A line to sign on above each caption."""

    captions: Sequence[str]


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Heading | Paragraph | Facts | Table | Chart | Entries | Barcode | Signatures | PageBreak


@dataclass(frozen=True)
class Party:
    """Who sends or receives a letter."""

    name: str
    address: str = ""
    email: str = ""
    language: str | None = None


@dataclass(frozen=True)
class Letter:
    """Made by `letters.queue_letter`. The title is its subject."""

    title: str
    to: Party
    blocks: Sequence[Block]
    reference: str = ""


@dataclass(frozen=True)
class Listing:
    """A list, report or voucher on full sheets, under the library's name, dated and with page numbers."""

    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    landscape: bool = False


@dataclass(frozen=True)
class Slip:
    """For a receipt printer's 80 mm roll. `about` tells it from its like in the queue, and is not printed."""

    title: str
    blocks: Sequence[Block]
    about: str = ""


@dataclass(frozen=True)
class Label:
    """`top` is a small first line, such as the library. `spine` is a shelfmark, broken at its spaces: it fills
    a label that has nothing else, and otherwise stands at the left. The first of `lines` is bold. A `parcel` has its
    lines large enough for the post, and its barcode beside them."""

    top: str = ""
    lines: Sequence[str] = ()
    spine: str = ""
    barcode: str = ""
    parcel: bool = False


@dataclass(frozen=True)
class Labels:
    """Labels or cards. Another sheet, and the place to start on it, can be chosen when they are printed."""

    title: str
    labels: Sequence[Label]
    sheet: Sheet = Sheet.BOOK


@dataclass(frozen=True)
class Form:
    """Laid out by a part's own `layouts.Layout`. `data` holds only what JSON has; `barcodes` are those it draws."""

    title: str
    layout: str
    data: Mapping[str, Any]
    barcodes: Sequence[str] = ()
    about: str = ""


Document = Letter | Listing | Slip | Labels | Form


@dataclass(frozen=True)
class Issued:
    """A document with what the queue adds: who sent it, on what day, and in which language."""

    document: Document
    sender: Party
    day: str
    language: str
