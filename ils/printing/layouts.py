"""Forms that a part of the library lays out itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ils.core.registry import Registry
from ils.printing.documents import Block

LAYOUTS: Registry["Layout"] = Registry()


@dataclass(frozen=True)
class Layout:
    """`source` is Typst markup, which finds these already defined:

    - `data`, the form's own; `sender`, with `name`, `address` and `email`; and `day`;
    - `barcode(code, width: 60mm, height: 10mm)`, for each code among the form's `barcodes`;
    - `words(text)`, which sets a text with its line breaks, in the direction of its script;
    - the fonts and the paper.

    `as_text` gives the same form as blocks, for the preview and for plain text.
    """

    name: str
    source: Path
    as_text: Callable[[Mapping[str, Any]], Sequence[Block]]

    def __post_init__(self) -> None:
        LAYOUTS.add(self.name, self)


def layout_named(name: str) -> Layout:
    return LAYOUTS.get(name) or LAYOUTS.all()[name]
