"""Between the lines of the guided form, which are a transaction's arguments, and a draft.

What more there is to say of an entry follows it in brackets: `Calvino, Italo [translator]`, `945 [udc]`.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ils.core.folding import fold
from ils.marc.draft import Author, Draft
from ils.marc.editing.splicing import as_compared
from ils.marc.names import guessed_type, person_of
from ils.marc.summary import ClassNumber
from schema.terms import Term
from schema.terms.catalogue import AuthorType, Part, Scheme

TermT = TypeVar("TermT", bound=Term)
Lookup = Callable[[str], tuple[str, AuthorType] | None]
"""The established form and the type of a name, if the author file has it."""

_QUALIFIED = re.compile(r"(.*\S)\s*\[([\w ,]+)\]\s*", re.DOTALL)
_TERMS = frozenset([*AuthorType, *Part, *Scheme])
_MEETING = re.compile(r"\b(conferences?|congres+o?|colloqu\w+|symposium|convegno|workshop|tagung|kongress)\b")
_BODY = re.compile(
    r"\b(universi\w+|institut\w*|istituto|societ\w+|associa\w+|acade?m\w+|accademia|minist\w+|library|bibliot\w+"
    r"|museum|musee|museo|council|conseil|consiglio|commiss\w+|committee|centre|center|centro|foundation|fondation"
    r"|fondazione|organi[sz]a\w+|department|gesellschaft|united nations|european \w+|bank of)\b"
)


def qualified(text: str, *terms: str) -> str:
    return f"{text} [{', '.join(terms)}]" if terms and text else text


def unqualified(entry: str) -> tuple[str, list[str]]:
    """Brackets that hold anything but our own terms are part of the text."""
    found = _QUALIFIED.fullmatch(entry)
    terms = [word.strip().lower() for word in found[2].split(",")] if found else []
    return (found[1], terms) if found and _TERMS.issuperset(terms) else (entry.strip(), [])


def _among(terms: Sequence[str], vocabulary: type[TermT]) -> TermT | None:
    return next((term for term in vocabulary if term in terms), None)


def likely_type(text: str) -> AuthorType:
    """For a name that nobody has given a type: a body or a conference if its words say so, else a person."""
    words = fold(text)
    if " " in words and not person_of(text.partition("(")[0]).forenames:
        if _MEETING.search(words) and "library of" not in words:
            return AuthorType.CONFERENCE
        if _BODY.search(words):
            return AuthorType.BODY
    return guessed_type(text)


def _author(entry: str, present: Mapping[str, Author], look_up: Lookup | None) -> Author:
    text, terms = unqualified(entry)
    if held := present.get(as_compared(text)):
        text, kind, part = held
    else:
        text, kind = (look_up and look_up(text)) or (text, likely_type(text))
        part = Part.AUTHOR
    return text, _among(terms, AuthorType) or kind, _among(terms, Part) or part


def _class(entry: str, scheme: Scheme) -> ClassNumber:
    number, terms = unqualified(entry)
    return ClassNumber(_among(terms, Scheme) or scheme, number)


def values_of(draft: Draft) -> dict[str, Any]:
    listed = {
        "author": tuple(each if isinstance(each, str) else qualified(each[0], each[2]) for each in draft.authors),
        "classes": tuple(qualified(number, scheme) for scheme, number in draft.classes),
        "more_series": tuple(draft.more_series),
        "subject": tuple(draft.subjects),
        "note": "\n".join(draft.notes),
    }
    lists = ("authors", "classes", "subjects", "notes", "series_control")
    return {name: getattr(draft, name) for name in Draft.__slots__ if name not in lists} | listed


def with_values(draft: Draft, values: Mapping[str, Any], look_up: Lookup | None = None) -> Draft:
    """`class_number` takes the place of the first number of its `scheme`; `classes` that of them all."""
    changes = {name: value for name, value in values.items() if name in Draft.__slots__}
    scheme = values.get("scheme") or Scheme.DEWEY
    if "author" in values:
        present = {as_compared(each[0]): each for each in draft.authors if not isinstance(each, str)}
        changes["authors"] = list(dict.fromkeys(_author(entry, present, look_up) for entry in values["author"]))
    classes = [_class(entry, scheme) for entry in values["classes"]] if "classes" in values else list(draft.classes)
    if "class_number" in values:
        main = _class(values["class_number"], scheme)
        rivals = [] if "classes" in values else [at for at, each in enumerate(classes) if each.scheme is main.scheme]
        classes[slice(rivals[0], rivals[0] + 1) if rivals else slice(0)] = [main] if main.number else []
    if "subject" in values:
        changes["subjects"] = list(values["subject"])
    if "note" in values:
        changes["notes"] = [line for line in values["note"].split("\n") if line.strip()]
    changes["classes"] = classes
    return replace(draft, **changes)
