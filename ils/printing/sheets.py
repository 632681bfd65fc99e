"""The measures of label sheets, in millimetres."""

from typing import NamedTuple

from schema.terms.printing import Sheet

_A4, _US_LETTER = (210.0, 297.0), (215.9, 279.4)


class Measures(NamedTuple):
    """The labels are centred on the page, as they are on the sheets that stationers sell."""

    page: tuple[float, float]
    columns: int
    rows: int
    width: float
    height: float
    gap: float = 0
    """Between columns."""

    @property
    def places(self) -> int:
        return self.columns * self.rows


MEASURES = {
    Sheet.SPINE: Measures(_A4, 5, 13, 38.1, 21.2, 2.5),
    Sheet.BOOK: Measures(_A4, 3, 7, 63.5, 38.1, 2.5),
    Sheet.BARCODE: Measures(_A4, 4, 10, 52.5, 29.7),
    Sheet.LARGE: Measures(_A4, 2, 7, 99.1, 38.1, 2.5),
    Sheet.CARD: Measures(_A4, 2, 5, 85, 54, 10),
    Sheet.US_ADDRESS: Measures(_US_LETTER, 3, 10, 66.7, 25.4, 3.2),
    Sheet.ROLL: Measures((89, 36), 1, 1, 89, 36),
}
