"""A document as plain text, for the preview, a text file and the body of an e-mail."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from ils.core.i18n import _, speaking
from ils.printing import documents as parts
from ils.printing.columns import full_row, share_width
from ils.printing.documents import Block, Issued
from ils.printing.layouts import layout_named

SHEET_WIDTH, LANDSCAPE_WIDTH, SLIP_WIDTH = 78, 132, 42
_GAP = "  "
_SHADES = "#=."


def as_text(issued: Issued, width: int | None = None, *, letterhead: bool = True) -> str:
    """Lines are no wider than `width`, which by default suits the paper."""
    document = issued.document
    natural = LANDSCAPE_WIDTH if isinstance(document, parts.Listing) and document.landscape else SHEET_WIDTH
    natural = SLIP_WIDTH if isinstance(document, parts.Slip) else natural
    with speaking(issued.language):
        blocks = [*(_letterhead(issued) if letterhead else ()), *_body(document)]
        return blocks_as_text(blocks, min(width or natural, natural))


def blocks_as_text(blocks: Sequence[Block], width: int = SHEET_WIDTH) -> str:
    pieces = ("\n".join(line.rstrip(" ") for line in _lines(block, width)) for block in blocks)
    return "\n\n".join(filter(None, pieces)) + "\n"


def _letterhead(issued: Issued) -> list[Block]:
    sender, document = issued.sender, issued.document
    if not isinstance(document, parts.Letter):
        return [parts.Paragraph(f"{sender.name} · {issued.day}"), parts.Heading(document.title)]
    return [
        parts.Paragraph("\n".join(filter(None, [sender.name, sender.address, sender.email]))),
        parts.Paragraph("\n".join(filter(None, [document.to.name, document.to.address]))),
        parts.Facts([(_("Date"), issued.day), (_("Our reference"), document.reference)]),
        parts.Heading(document.title),
    ]


def _body(document: parts.Document) -> Sequence[Block]:
    match document:
        case parts.Listing():
            return [parts.Paragraph(document.subtitle), *document.blocks]
        case parts.Labels():
            return [*map(_label, document.labels)]
        case parts.Form():
            return layout_named(document.layout).as_text(document.data)
    return document.blocks


def _label(label: parts.Label) -> Block:
    lines = [label.top, label.spine, *label.lines, label.barcode and _bars(label.barcode)]
    return parts.Paragraph("\n".join(filter(None, lines)))


def _bars(code: str) -> str:
    return f"||| {code} |||"


def _lines(block: Block, width: int) -> list[str]:
    match block:
        case parts.Heading(text, minor):
            lines = wrap(text, width)
            return [*lines, ("-" if minor else "=") * max(map(cell_len, lines))]
        case parts.Paragraph():
            return wrap(block.text, width)
        case parts.Facts(pairs):
            given = [pair for pair in pairs if pair[1]]
            labels = min(max((cell_len(label) for label, _value in given), default=1), width // 2)
            return [line for pair in given for line in _row(pair, [labels, width - labels - len(_GAP)])]
        case parts.Table():
            return list(_table(block, width))
        case parts.Chart():
            return list(_chart(block, width))
        case parts.Entries(entries):
            return [line for entry in entries for line in _entry(entry, width)]
        case parts.Barcode(code):
            return wrap(_bars(code), width)
        case parts.Signatures(captions):
            return [line for caption in captions for line in ("", "_" * min(width, 32), *wrap(caption, width))]
        case parts.PageBreak():
            return ["\f"]


def _table(table: parts.Table, width: int) -> Iterator[str]:
    widths = share_width(table, width - len(_GAP) * (len(table.columns) - 1))
    right = [column.right for column in table.columns]
    rule = _GAP.join("-" * each for each in widths)
    yield from _row([column.title for column in table.columns], widths, right)
    yield rule
    for row in table.rows:
        yield from _row(full_row(table, row), widths, right)
    if table.totals:
        yield rule
        yield from _row(full_row(table, table.totals), widths, right)


def _chart(chart: parts.Chart, width: int) -> Iterator[str]:
    labels = min(max((cell_len(bar.label) for bar in chart.bars), default=1), width // 3)
    figures = max((cell_len(bar.figure) for bar in chart.bars), default=1)
    room = max(width - labels - figures - 2 * len(_GAP), 1)
    sizes = [[max(part, 0) for part in bar.parts] for bar in chart.bars]
    most = max(map(sum, sizes), default=0) or 1
    for bar, stacked in zip(chart.bars, sizes, strict=True):
        drawn = "".join(shade * round(size * room / most) for shade, size in zip(_SHADES, stacked, strict=False))
        yield from _row([bar.label, drawn[:room], bar.figure], [labels, room, figures], [False, False, True])
    yield ""
    yield from wrap(
        "   ".join(f"{shade * 2} {name}" for shade, name in zip(_SHADES, chart.series, strict=False)), width
    )


def _row(cells: Sequence[str], widths: Sequence[int], right: Sequence[bool] = ()) -> Iterator[str]:
    for line in zip_longest(*map(wrap, cells, widths), fillvalue=""):
        yield _GAP.join(_padded(*cell) for cell in zip_longest(line, widths, right))


def _padded(text: str, width: int, right: bool) -> str:
    room = " " * (width - cell_len(text))
    return room + text if right else text + room


def _entry(entry: parts.Entry, width: int) -> list[str]:
    first, *rest = wrap(" ".join(filter(None, [entry.heading, entry.text])), width - 4)
    rest += [line for text in entry.lines for line in wrap(text, width - 4)]
    lines = [first, *(f"    {line}" for line in rest)]
    if entry.mark and cell_len(lines[-1] + _GAP + entry.mark) <= width:
        lines[-1] += _padded(entry.mark, width - cell_len(lines[-1]), right=True)
    elif entry.mark:
        lines += [_padded(line, width, right=True) for line in wrap(entry.mark, width - 4)]
    return lines


def wrap(text: str, width: int) -> list[str]:
    """By the cells that characters fill. Lines break at spaces, and inside a word only if it cannot fit."""
    lines = []
    for given in text.split("\n"):
        if cell_len(given) <= width:
            lines.append(given)
            continue
        line = ""
        for word in re.split(" +", given.strip(" ")):
            if line and cell_len(line) + 1 + cell_len(word) <= width:
                line += f" {word}"
            else:
                *whole, rest = chop_cells(word, max(width, 2)) or [""]
                lines += [line, *whole] if line else whole
                line = rest
        lines.append(line)
    return lines
