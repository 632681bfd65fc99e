"""Citations for reference managers: RIS and BibTeX."""

import re
import unicodedata

from ils.marc.marks import typed
from ils.marc.names import person_of
from ils.marc.numbers import display
from ils.marc.summary import CONTINUING, Link, Name, Summary
from schema.terms.catalogue import AuthorType, Genre, Nature, NumberKind, Part, Relation

_RIS_TYPES = {
    Genre.THESIS: "THES",
    Genre.CONFERENCE: "CONF",
    Genre.MANUSCRIPT: "MANSCPT",
    Genre.MAP: "MAP",
    Genre.SCORE: "MUSIC",
    Genre.SOUND: "SOUND",
    Genre.VIDEO: "VIDEO",
    Genre.IMAGE: "ART",
    Genre.SOFTWARE: "COMP",
    Genre.OBJECT: "GEN",
}
_BIBTEX_TYPES = {
    Genre.TEXT: "book",
    Genre.REFERENCE: "book",
    Genre.FICTION: "book",
    Genre.THESIS: "phdthesis",
    Genre.CONFERENCE: "proceedings",
}
_AUTHORS = (Part.AUTHOR, Part.COMPOSER, Part.ARTIST, Part.PHOTOGRAPHER, Part.DIRECTOR)
_EDITORS = (Part.EDITOR, Part.COMPILER)
# BibTeX counts even escaped braces, so they are written as commands.
_LATEX = str.maketrans(
    {special: "\\" + special for special in "#$%&_"}
    | {"\\": r"\textbackslash{}", "{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


def to_ris(summary: Summary) -> str:
    """One RIS reference, with the line ends that the format asks for."""
    series, host = _link(summary, Relation.SERIES), _host(summary)
    kind = "JFULL" if summary.nature in CONTINUING else _RIS_TYPES.get(summary.genre, "BOOK")
    if summary.nature is Nature.ARTICLE:
        kind = "CHAP" if _is_chapter(summary) else "JOUR"
    lines = [
        ("TY", kind),
        ("TI", summary.full_title),
        *(("AU", _cited(name)) for name in _authors(summary)),
        *(("ED", _cited(name)) for name in summary.names if name.part in _EDITORS),
        *(("A4", _cited(name)) for name in summary.names if name.part is Part.TRANSLATOR),
        ("T2", host.title),
        ("T3", series.title),
        ("VL", host.numbering or series.numbering),
        ("ET", summary.edition),
        ("CY", summary.place),
        ("PB", summary.publisher),
        ("PY", str(summary.year or "")),
        *(("SN", number) for kind in (NumberKind.ISBN, NumberKind.ISSN) for number in _numbers(summary, kind)),
        ("LA", summary.language),
        *(("KW", subject.text) for subject in summary.subjects),
        *(("N1", note) for note in summary.notes),
    ]
    return "".join(f"{tag}  - {text}\r\n" for tag, value in lines if (text := typed(value))) + "ER  - \r\n"


def to_bibtex(summary: Summary, key: str) -> str:
    """One BibTeX entry. The key keeps only the characters that BibTeX allows in one."""
    series, host = _link(summary, Relation.SERIES), _host(summary)
    kind = "misc" if summary.nature in CONTINUING else _BIBTEX_TYPES.get(summary.genre, "misc")
    if summary.nature is Nature.ARTICLE:
        kind = "incollection" if _is_chapter(summary) else "article"
    texts = {
        "title": summary.full_title,
        "journal" if kind == "article" else "booktitle": host.title,
        "series": series.title,
        "number": host.numbering or series.numbering,
        "edition": summary.edition,
        "address": summary.place,
        "school" if kind == "phdthesis" else "publisher": summary.publisher,
        "year": str(summary.year or ""),
        "isbn": ", ".join(_numbers(summary, NumberKind.ISBN)),
        "issn": ", ".join(_numbers(summary, NumberKind.ISSN)),
        "language": summary.language,
        "keywords": "; ".join(subject.text for subject in summary.subjects),
    }
    values = {
        "author": " and ".join(map(_bibtex_name, _authors(summary))),
        "editor": " and ".join(_bibtex_name(name) for name in summary.names if name.part in _EDITORS),
    } | {name: _latex(text) for name, text in texts.items()}
    body = "".join(f"  {name} = {{{value}}},\n" for name, value in values.items() if value)
    safe_key = re.sub("[^A-Za-z0-9_:./-]", "", unicodedata.normalize("NFKD", key)) or "record"
    return f"@{kind}{{{safe_key},\n{body}}}\n"


def _authors(summary: Summary) -> list[Name]:
    """Older records give a co-author no part; it counts if the first responsibility names it."""
    first_named = summary.responsibility.partition(" ; ")[0].casefold()
    has_author = any(name.part in _AUTHORS for name in summary.names)
    return [
        name
        for name in summary.names
        if name.part in _AUTHORS
        or (name.main and name.part not in (*_EDITORS, Part.TRANSLATOR))
        or (has_author and name.part is Part.CONTRIBUTOR and person_of(name.text).entry.casefold() in first_named)
    ]


def _is_body(name: Name) -> bool:
    return name.type in (AuthorType.BODY, AuthorType.CONFERENCE)


def _cited(name: Name) -> str:
    """A citation gives a person without dates."""
    return name.text if _is_body(name) else ", ".join(filter(None, person_of(name.text)[:2]))


def _bibtex_name(name: Name) -> str:
    """Braces keep BibTeX from splitting at a comma or an "and" that is part of the name."""
    if _is_body(name):
        return f"{{{_latex(name.text)}}}"
    entry, forenames = map(_latex, person_of(name.text)[:2])
    parts = [part for part in (entry, forenames) if part]
    whole = not forenames and " " in entry
    return ", ".join(f"{{{part}}}" if whole or re.search(r",|\band\b", part, re.I) else part for part in parts)


def _latex(text: str) -> str:
    return typed(text).translate(_LATEX)


def _link(summary: Summary, relation: Relation) -> Link:
    return next((link for link in summary.links if link.relation is relation), Link(relation, ""))


def _host(summary: Summary) -> Link:
    return _link(summary, Relation.PART_OF) if summary.nature is Nature.ARTICLE else Link(Relation.PART_OF, "")


def _is_chapter(summary: Summary) -> bool:
    return len(_host(summary).standard_number) == 13


def _numbers(summary: Summary, kind: NumberKind) -> list[str]:
    return [display(kind, found.number) for found in summary.numbers if found.kind is kind and found.valid]
