"""Serial records in the MONOCLE layout, turned into MARC 21."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ils.marc.flavours import builders
from ils.marc.marks import typed
from ils.marc.record import Field, Record
from ils.marc.summary import Link
from ils.serials.union.particulars import dates_of
from schema.terms.catalogue import Flavour, Relation

_OPENINGS = {
    Relation.MERGER_OF: "(?:résulte de la |formée? par la )?fusion d[eu]s?|merger of|formed by the union of",
    Relation.MERGED_INTO: "fusionnée? (?:dans|pour former)|merged (?:into|to form)",
    Relation.SPLIT_INTO: "(?:se )?scindée? en|se scinde en|split into",
    Relation.SPLIT_FROM: "scission de|split from",
    Relation.ABSORBED_BY: "absorbée? par|absorbed by",
    Relation.ABSORBED: "absorbe|a absorbé|absorbed",
    Relation.CONTINUED_BY: "devient|devenue?|continuée? par|suivie? de|continued by",
    Relation.CONTINUES: "(?:fait )?suite (?:de|à)|continues?",
    Relation.SUPPLEMENT_TO: "suppl[eé]ment (?:à|de|to)",
    Relation.HAS_SUPPLEMENT: "a (?:pour|comme) suppl[eé]ments?|has (?:the )?supplements?",
}
_OPENING = {each: re.compile(rf"(?:{words})(?:\s*:\s*|\s+|$)", re.IGNORECASE) for each, words in _OPENINGS.items()}
_CONVERTED = ("210", "503", "525", "585", "681")
_YEAR = re.compile(r"\d{4}")


class Held(NamedTuple):
    siglum: str
    shelfmark: str
    holdings: str


class _Named(NamedTuple):
    relation: Relation | None
    title: str
    dates: str


def holdings_in(record: Record) -> Iterator[Held]:
    """Field 090 is repeated, or its subfields are. A group with no siglum has that of the one before."""
    for field in record.tagged("090"):
        groups: list[dict[str, str]] = [{}]
        for code, text in field.subfields():
            groups += [{}] if code in groups[-1] else []
            groups[-1][code] = typed(text)
        siglum = field.get("c").strip()
        for group in filter(None, groups):
            siglum = group.get("c", siglum)
            yield Held(siglum, group.get("a", ""), group.get("b", ""))


def as_marc21(record: Record) -> Record:
    """Fields that mean the same in both stay as they are, and so does 090."""
    make = builders(Flavour.MARC21)
    fields = [field for field in record.fields if field.tag not in _CONVERTED]
    for field in record.tagged("210"):
        fields += [Field.of("210", "0 ", [("a", text)]) for text in field.values("a")]
    for text in (typed(text) for field in record.tagged("681") for text in field.values("a")):
        is_code = re.fullmatch(r"[A-Z]{0,3}[ .]?\d[\d. ]*", text)
        fields += [Field.of("084", "  ", [("a", text)]) if is_code else make.subject(text, [])] if text else []
    supplements = (
        each._replace(relation=each.relation or Relation.HAS_SUPPLEMENT) for each in _named(record, "525", "585")
    )
    for relation, title, dates in (*_history(record), *supplements):
        fields.append(make.link(Link(relation or Relation.RELATED, title, numbering=dates), ""))
    leader = record.leader.ljust(24)
    return replace(record, leader=f"{leader[:5]}nas{leader[8:]}", fields=sorted(fields, key=lambda field: field.tag))


def _named(record: Record, *tags: str) -> Iterator[_Named]:
    """Opening words such as “Fusion de” hold for the titles that follow them in the field."""
    for field in record.tagged(*tags):
        relation, found = None, list[_Named]()
        for code, text in ((code, typed(text)) for code, text in field.subfields()):
            if code == "d" and found:
                found[-1] = found[-1]._replace(dates=text.strip("() ,."))
            elif code != "d":
                for each, opening in _OPENING.items():
                    if said := opening.match(text):
                        relation, text = each, text[said.end() :]
                        break
                found += [_Named(relation, text.strip(" ,;"), "")] if text and code == "a" else []
        yield from found


def _history(record: Record) -> list[_Named]:
    """Where no words say how the titles are related, their dates do."""
    named = list(_named(record, "503"))
    imprint = record.first("260")
    began = _YEAR.search(dates_of(record) or (imprint.data if imprint else "") or "")
    unsaid = {each: year[0] for each in named if not each.relation and (year := _YEAR.search(each.dates))}
    earlier = {each for each, year in unsaid.items() if not began or year < began[0]}
    later = unsaid.keys() - earlier
    merged = len(earlier) > 1 and len({_YEAR.findall(each.dates)[-1] for each in earlier}) < len(earlier)
    split = len({unsaid[each] for each in later}) < len(later)
    guessed = dict.fromkeys(earlier, Relation.MERGER_OF if merged else Relation.CONTINUES)
    guessed |= dict.fromkeys(later, Relation.SPLIT_INTO if split else Relation.CONTINUED_BY)
    return [each._replace(relation=each.relation or guessed.get(each, Relation.CONTINUES)) for each in named]
