"""The barcodes in a file from a hand-held scanner."""

import re
from pathlib import Path

from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.text import one_line
from ils.tables import workbooks
from ils.tables.encodings import decode
from ils.tables.grid import LARGEST_FILE, MEGABYTE

_HEADERS = ("barcode", "barcodes", "code", "code barres", "code a barres", "codice a barre")


def barcodes_in(path: Path) -> list[str]:
    """One to a line. Whatever follows a tab, comma or semicolon, such as the time of the scan, is left out."""
    try:
        with path.open("rb") as stream:
            content = stream.read(LARGEST_FILE + 1)
        if len(content) > LARGEST_FILE:
            raise Invalid(_("The file is larger than {size} MB. Split it.", size=LARGEST_FILE // MEGABYTE))
        if workbooks.is_workbook(content):
            cells = [str(line.cells[0]) for sheet in workbooks.sheets(content)[:1] for line in sheet if line.cells]
        else:
            cells = [re.split("[\t,;]", line.strip())[0].strip('" ') for line in decode(content, None)[0].splitlines()]
    except OSError as error:
        raise Invalid(_("{path} cannot be read: {cause}.", path=path, cause=error.strerror), argument="file") from error
    except Invalid as error:
        raise Invalid(error.message, argument="file") from error
    barcodes = list(filter(None, map(one_line, cells)))
    if not (barcodes := barcodes[1:] if barcodes and fold(barcodes[0]) in _HEADERS else barcodes):
        raise Invalid(_("The file holds no barcodes."), argument="file")
    return barcodes
