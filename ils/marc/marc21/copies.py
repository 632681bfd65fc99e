"""The local field that holds copies in MARC 21: Koha's 952."""

import re

from ils.marc.copy_mapping import Copy, CopyMapping
from ils.marc.record import Field, Record

OWN = CopyMapping.parse("koha")
TAGS = frozenset(["952"])

_LIBRARY_CODE = re.compile(r"[\w.-]{1,10}")


def read(record: Record) -> list[list[Copy]]:
    """The copies from each kind of field, the most trusted first."""
    return [[copy for field in record.tagged("952") if is_copy_field(field) and (copy := OWN.read(field))]]


def is_copy_field(field: Field) -> bool:
    """Other systems use 952 for notes, dates and locations."""
    if field.tag != "952":
        return False
    if all(field.get(code).lstrip("-").isdigit() for code in "017"):
        return True
    return bool(_LIBRARY_CODE.fullmatch((field.get("a") or field.get("b")).strip()) and field.values("ypo"))
