"""MARC 21's coded data: the leader, 006, 008, 041 and 044."""

from datetime import date

from ils.core import codes
from ils.marc.gathering import coded_year
from ils.marc.record import Field, Record
from ils.marc.summary import CONTINUING, Coded
from schema.terms.catalogue import Frequency, Genre, Nature

_TAGS = frozenset(("006", "008", "041", "044", "502"))
_LEVELS = {
    Nature.MONOGRAPH: "m",
    Nature.SERIES: "s",
    Nature.SERIAL: "s",
    Nature.ARTICLE: "ab",
    Nature.COLLECTION: "c",
    Nature.INTEGRATING: "i",
}
_TYPES = {
    Genre.MANUSCRIPT: "t",
    Genre.MAP: "ef",
    Genre.SCORE: "cd",
    Genre.SOUND: "ji",
    Genre.VIDEO: "g",
    Genre.IMAGE: "k",
    Genre.SOFTWARE: "m",
    Genre.OBJECT: "rop",
}
FREQUENCY_CODES = dict(zip(Frequency, "dicwjesmbqtfaghkx", strict=True))
_NATURE_OF = {code: nature for nature, levels in _LEVELS.items() for code in levels}
_GENRE_OF = {code: genre for genre, types in _TYPES.items() for code in types}
_FREQUENCY_OF = {code: frequency for frequency, code in FREQUENCY_CODES.items()}

# Positions in the 17 characters that 008/18-34 and 006/01-17 share.
_FREQUENCY, _REGULARITY, _SERIAL_TYPE, _CONTENTS, _FILE_TYPE, _CONFERENCE, _FORM = 0, 1, 3, 6, 8, 11, 15
_GENRE_CODES = {
    Genre.THESIS: (_CONTENTS, "m"),
    Genre.REFERENCE: (_CONTENTS, "e"),
    Genre.CONFERENCE: (_CONFERENCE, "1"),
    Genre.FICTION: (_FORM, "1"),
}


def read(record: Record) -> Coded:
    leader, first = record.leader, {field[0]: field[1] for field in reversed(record.fields) if field[0] in _TAGS}
    fixed = first.get("008", "").ljust(40)
    kind, nature = leader[6:7], _NATURE_OF.get(leader[7:8], Nature.MONOGRAPH)
    own, added = fixed[18:35], first.get("006", "").ljust(18)
    is_serial_text = kind == "a" and leader[7:8] in ("b", "i", "s")
    serial = own if is_serial_text else added[1:] if added[0] == "s" else ""
    book = own if kind in ("a", "t") and not is_serial_text else added[1:] if added[0] == "a" else ""

    frequency = None
    if serial:
        irregular = serial[_REGULARITY] == "x"
        frequency = _FREQUENCY_OF.get(serial[_FREQUENCY], Frequency.IRREGULAR if irregular else None)
        if nature is Nature.SERIAL and serial[_SERIAL_TYPE] == "m":
            nature = Nature.SERIES
    genre = Genre.TEXT if kind == "m" and own[_FILE_TYPE] == "d" else _GENRE_OF.get(kind, Genre.TEXT)
    if genre in (Genre.TEXT, Genre.MANUSCRIPT):
        genre = Genre.THESIS if "502" in first else _genre_of_text(book, serial) or genre

    language = codes.language_from_marc(fixed[35:38])
    if not language and "041" in first:
        language = codes.language_from_marc(Field("041", first["041"]).get("a")[:3])
    country = codes.country_from_marc(fixed[15:18])
    if not country and "044" in first:
        places = Field("044", first["044"])
        country = codes.country_from_iso(places.get("c")) or codes.country_from_marc(places.get("a"))
    return Coded(nature, genre, frequency, language, country, coded_year(fixed[7:11]))


def _genre_of_text(book: str, serial: str) -> Genre | None:
    contents = book[_CONTENTS : _CONTENTS + 4] + serial[_CONTENTS : _CONTENTS + 1]
    if "m" in contents:
        return Genre.THESIS
    if (book or serial)[_CONFERENCE : _CONFERENCE + 1] == "1":
        return Genre.CONFERENCE
    if "d" in contents or "e" in contents or "r" in contents:
        return Genre.REFERENCE
    return Genre.FICTION if book and book[_FORM] in "1fj" else None


def leader(coded: Coded) -> str:
    return f"00000n{_TYPES.get(coded.genre, 'a')[0]}{_LEVELS[coded.nature][0]} a2200000 i 4500"


def fields(coded: Coded, entered: date) -> list[Field]:
    """008, with 006 and 044 for what it has no room for."""
    is_text, continuing = leader(coded)[6] == "a", coded.nature in CONTINUING
    book, serial = list("           000 0 "), list("uu         0    0")
    if coded.genre in _GENRE_CODES:
        at, code = _GENRE_CODES[coded.genre]
        book[at] = code
        if at != _FORM:
            serial[at] = code
    if coded.frequency:
        irregular = coded.frequency is Frequency.IRREGULAR
        serial[:2] = " x" if irregular else FREQUENCY_CODES[coded.frequency] + "r"
    serial[_SERIAL_TYPE] = {Nature.SERIES: "m", Nature.SERIAL: "p"}.get(coded.nature, " ")

    found = []
    if is_text and continuing:
        own = serial
        if coded.genre is Genre.FICTION:
            found.append(Field("006", "a" + "".join(book)))
    else:
        own = book if is_text or coded.genre is Genre.MANUSCRIPT else ["|"] * len(book)
        if continuing or coded.frequency:
            found.append(Field("006", "s" + "".join(serial)))
    year = f"{coded.year:04}" if coded.year else "uuuu"
    dates = f"c{year}9999" if continuing else f"s{year}    " if coded.year else "nuuuuuuuu"
    place = codes.country_to_marc(coded.country)
    found.append(Field("008", f"{entered:%y%m%d}{dates}{place:3}{''.join(own)}{coded.language or 'und'} d"))
    if coded.country and place == "xx":
        found.append(Field.of("044", "  ", [("c", coded.country)]))
    return found
