"""The day and place of a sale or an exhibition, which are all that tells two such catalogues apart."""

import re

from ils.core.folding import fold
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import Summary
from schema.terms.catalogue import Flavour

_MONTH_NAMES = (
    "jan january janvier janv januar gennaio",
    "feb february fevrier fevr februar febbraio",
    "march mars marz marzo",
    "apr april avril avr aprile",
    "may mai maggio",
    "june juin juni giugno",
    "july juillet juil juli luglio",
    "aug august aout agosto",
    "sep sept september septembre settembre",
    "oct october octobre oktober ottobre",
    "nov november novembre",
    "dec december decembre dezember dicembre",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH, _DAY = "|".join(_MONTHS), r"(\d\d?)(?:er|st|nd|rd|th)?"
_DATE = re.compile(rf"\b{_DAY}(?: (?:et |and |au |to )?\d\d?){{0,31}} ({_MONTH})\b|\b({_MONTH}) {_DAY}\b")
_EVENT = re.compile(
    r"\b(?:vente|encheres|catalog|sale|sold|auction|auktion|versteigerung|asta|exposition|exhibition|ausstellung|mostra)"
)


def event_of(marc: MarcRecord, summary: Summary) -> tuple[str, str]:
    """The first day as `MMDD`, and the folded place; either may be empty."""
    day = place = ""
    if marc.flavour is Flavour.UNIMARC:
        if heading := marc.first("503"):
            day, place = heading.get("d").strip()[:4], fold(heading.get("m"))
    elif coded := marc.first("033"):
        day = coded.get("a")[4:8]
    meetings = marc.tagged("111", "711") if marc.flavour is Flavour.MARC21 else marc.tagged("710", "711", "712")
    for meeting in meetings:
        if _EVENT.search(fold(meeting.get("a"))):
            place = place or fold(meeting.get("c" if marc.flavour is Flavour.MARC21 else "e"))
    if not (len(day) == 4 and day.isdigit()):
        said = [fold(text[:500]) for text in (summary.responsibility, *summary.notes[:3])]
        day = _day_in(" ".join([fold(summary.full_title[:1000]), *filter(_EVENT.search, said)]))
    return day, place


def _day_in(text: str) -> str:
    if _EVENT.search(text) and (date := _DATE.search(text)):
        return f"{_MONTHS[date[2] or date[3]]:02}{int(date[1] or date[4]):02}"
    return ""
