"""What a record says, apart from whose it is and what a library keeps to itself."""

from collections.abc import Iterable

from ils.catalogue.origins import LONGEST_NUMBER, agency, digest
from ils.marc.copies import without_copies
from ils.marc.editing.splicing import insert
from ils.marc.public import public_view
from ils.marc.record import Field, Record
from schema.terms.catalogue import Flavour

_NUMBERING = ("001", "003", "005", "035")


def shareable(marc: Record) -> Record:
    """Without copies, and without what readers do not see."""
    return public_view(without_copies(marc))


def number_of(marc: Record) -> str:
    """A record with no control number is known by its content."""
    return marc.control("001").strip()[:LONGEST_NUMBER] or digest(marc.pack())


def former_numbers(marc: Record, code: str) -> list[str]:
    """Those that it has had at the installation of that code."""
    given = (field.get("a") for field in marc.tagged("035"))
    return [text.removeprefix(f"({code})") for text in given if text.startswith(f"({code})")]


def renumbered(marc: Record, number: str, code: str, *, source: str = "", formerly: Iterable[object] = ()) -> Record:
    """Under our number. The one that it had goes to 035, as do those of ours that were merged into it."""
    old, whose = marc.control("001").strip(), agency(marc) or source
    others = [f"({code}){each}" for each in formerly]
    if old and not (old == number and whose in ("", code)):
        others.insert(0, f"({whose}){old}" if whose else old)
    identity = [Field("001", number), *([Field("003", code)] if marc.flavour is Flavour.MARC21 else [])]
    result = Record(marc.leader, [*identity, *(f for f in marc.fields if f.tag not in ("001", "003"))], marc.flavour)
    references = (Field.of("035", "  ", [("a", text)]) for text in others)
    insert(result, [field for field in references if field not in marc.fields])
    return result


def substance(marc: Record) -> Record:
    """The fields that a source's correction is about. A private subfield added to one counts as a change to it."""
    bare = without_copies(marc)
    shown = (f for f in bare.fields if f.tag not in _NUMBERING and public_view(Record("", [f], marc.flavour)).fields)
    return Record(f"00000n{marc.leader[6:9]} 2200000{marc.leader[17:]}", list(shown), marc.flavour)


def with_substance(ours: Record, theirs: Record) -> Record:
    """Their description, with our numbers, copies and local fields."""
    replaced = substance(ours).fields
    result = Record(theirs.leader, substance(theirs).fields, ours.flavour)
    insert(result, [field for field in ours.fields if field not in replaced])
    return result
