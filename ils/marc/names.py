"""What the two flavours share about names: their types, their elements and the parts that people play."""

import re
from functools import lru_cache
from typing import NamedTuple

from schema.terms.catalogue import AuthorType, Part

FORENAMES = (AuthorType.SIMPLE_FORENAME, AuthorType.COMPOUND_FORENAME)
CREATORS = (Part.AUTHOR, Part.COMPOSER, Part.ARTIST, Part.PHOTOGRAPHER)
"""The parts that can make somebody the main author."""

# MARC 21 codes, UNIMARC codes, and beginnings of the words that records use. The first codes are written.
_RELATORS = {
    Part.INTRODUCTION: (
        "win aui wpr aft waw",
        "080 075",
        "(?:writer|author) of (?:intro|pref|forew|afterw)|intr|pr[eé]f|postf",
    ),
    Part.PHOTOGRAPHER: ("pht", "600", "photog|fotog"),
    Part.AUTHOR: (
        "aut cre dis lyr lbt aus ive ctg",
        "070 520 480 690 460 180",
        "(?:joint |co-?)?aut|verf|creat",
    ),
    Part.EDITOR: ("edt edc pbd", "340 651 370", "(?:joint )?[eé]d(?!u)|hrsg|herausg|red|a cura|curatore"),
    Part.TRANSLATOR: ("trl", "730", r"(?:joint )?tr(?:\b|ad|ansl|ans\b)|übers|tł"),
    Part.ILLUSTRATOR: ("ill", "440", "(?:joint )?il"),
    Part.COMPOSER: ("cmp", "230", "compos|kompon"),
    Part.COMPILER: ("com", "220", r"(?:joint )?comp(?:\b|il|lier)"),
    Part.PERFORMER: (
        "prf act sng itr mus cnd nrt voc dnc",
        "590 005 721 545 250 550 275",
        "perf|act[oer]|sing|instrumental|conduct|narrat|interpr[eè]te|cast",
    ),
    Part.ARTIST: ("art egr scl etr ltg", "040 350 705 360 510", "artist|engrav|graveur|sculpt|lithog"),
    Part.DIRECTOR: ("drt fmd tld", "300", "(?:film |television )?director$|r[eé]alisat|regi"),
    Part.ADVISER: ("ths dgs", "727", "thesis advis|degree superv|directeur de th"),
    Part.ISSUING_BODY: ("isb", "475", "issuing"),
    Part.CONTRIBUTOR: ("ctb", "205", "contrib"),
}
MARC21_RELATOR = {part: codes.split()[0] for part, (codes, _, _) in _RELATORS.items()}
UNIMARC_RELATOR = {part: codes.split()[0] for part, (_, codes, _) in _RELATORS.items()}
_PART_OF_CODE = {code: part for part, row in _RELATORS.items() for code in f"{row[0]} {row[1]}".split()}
_PART_OF_WORDS = re.compile("|".join(f"(?P<{part}>{row[2]})" for part, row in _RELATORS.items()))

_DATES = re.compile(r", ((?:(?:b|d|fl|ca|n|m)\. |active |approximately )?[0-9]{1,4}[0-9.?]*(?:-[^,]*)?)$")
_BEFORE_UNIT = re.compile(r"(?:(?<=\w{5})|(?<=\)))\. (?![^(]*\))")
_AFTER_ENTRY = re.compile(r" (?:[IVXL]+\b|\().*")
_FULLER_FORM = re.compile(r" \(([^()]+)\)$")


class Person(NamedTuple):
    """The elements of a person's heading."""

    entry: str
    forenames: str
    fuller_form: str
    dates: str


def person_of(text: str) -> Person:
    dates = fuller_form = ""
    if found := _DATES.search(text):
        text, dates = text[: found.start()], found[1]
    if ", " in text and (found := _FULLER_FORM.search(text)):
        text, fuller_form = text[: found.start()], found[1]
    entry, _comma, forenames = text.partition(", ")
    return Person(entry, forenames, fuller_form, dates)


def body_of(text: str) -> list[str]:
    """A body's name, then those of its subordinate units."""
    return _BEFORE_UNIT.split(text)


def person_type(text: str, *, under_surname: bool) -> AuthorType:
    entry = text.partition(",")[0]
    if " " in entry:
        entry = _AFTER_ENTRY.sub("", entry)
    if " " in entry or "-" in entry:
        return AuthorType.COMPOUND_SURNAME if under_surname else AuthorType.COMPOUND_FORENAME
    return AuthorType.SIMPLE_SURNAME if under_surname else AuthorType.SIMPLE_FORENAME


def guessed_type(text: str) -> AuthorType:
    """The type of a typed name, taken for a person's: under a surname if forenames follow a comma."""
    return person_type(text, under_surname=bool(person_of(text).forenames))


@lru_cache(maxsize=1024)
def part_of(relator: str) -> Part:
    """The part that a relator code, address or word names."""
    word = relator.rstrip(" .,;/").rpartition("/")[2].lstrip("([").lower()
    if part := _PART_OF_CODE.get(word[-3:] if word.isdigit() else word):
        return part
    found = _PART_OF_WORDS.match(word)
    return Part(found.lastgroup) if found and found.lastgroup else Part.CONTRIBUTOR


def best_part(relators: list[str], otherwise: Part) -> Part:
    for relator in relators:
        if (part := part_of(relator)) is not Part.CONTRIBUTOR:
            return part
    return Part.CONTRIBUTOR if relators else otherwise
