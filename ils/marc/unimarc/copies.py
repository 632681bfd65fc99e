"""The local fields that hold copies in UNIMARC: 995, and Sudoc's 930 with the fields that `$5` ties to it."""

from dataclasses import replace

from ils.marc.copy_mapping import Copy, CopyMapping
from ils.marc.marks import typed
from ils.marc.record import Field, Record

OWN = CopyMapping.parse("995")
SUDOC = CopyMapping.parse("sudoc")
TAGS = frozenset(["995", "930"])

_NOT_LENT = ("f", "g")


def read(record: Record) -> list[list[Copy]]:
    """The copies from each kind of field, the most trusted first."""
    return [list(filter(None, map(OWN.read, record.tagged("995")))), read_sudoc(record)]


def is_copy_field(field: Field) -> bool:
    return field.tag in TAGS or (field.tag[0] == "9" and ":" in field.get("5"))


def read_sudoc(record: Record, mapping: CopyMapping = SUDOC) -> list[Copy]:
    tied: dict[tuple[str, str], list[Field]] = {}
    for field in record.tagged("915", "955"):
        tied.setdefault((field.tag, typed(field.get("5"))), []).append(field)
    copies = []
    for field in record.tagged("930"):
        copy = mapping.read(field)
        if copy is None or not (copy.library or copy.location or copy.shelfmark or copy.barcode):
            continue
        tie = typed(field.get("5"))
        numbers, runs = (tied.get((tag, tie), []) if tie else [] for tag in ("915", "955"))
        copy = replace(
            copy,
            library=copy.library or tie.partition(":")[0],
            holdings=", ".join(filter(None, (typed(run.get("r") or run.get("a")) for run in runs))),
            for_loan=copy.for_loan and field.get("j").strip() not in _NOT_LENT,
        )
        first, *others = [typed(code) for number in numbers for code in number.values("b")] or [copy.barcode]
        copies.append(replace(copy, barcode=first))
        copies += [replace(copy, barcode=barcode, holdings="", local_id="") for barcode in others if barcode]
    return copies
