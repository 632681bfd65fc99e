"""The text of subfields: reading it without its ISBD punctuation, and putting punctuation between."""

import re
from collections.abc import Iterable, Mapping
from unicodedata import is_normalized

from ils.marc.marks import LITERAL, NSB, NSE, tidy, unmarked, with_control_marks
from ils.marc.record import SUBFIELD_MARK

Pieces = list[tuple[str, str]]
"""Subfields as code and text: tidy, not empty, and with no marks but NSB and NSE."""

_SEPARATORS = " /:;,=+،؛\xa0"
_ENDINGS = frozenset(_SEPARATORS + ".")
_WRITTEN_SEPARATORS = {":": " : ", ";": " ; ", "/": " / ", "=": " = ", ",": ", ", "،": "، ", "؛": " ؛ "}
_ABBREVIATIONS = frozenset(
    re.split(
        r"\s+",
        """abt al ampl assn aufl augm ausg bd bde bl bros ca cie co col coll comp corp corr dept diagrs dr ed
        éd edn eds enl esq etc facsim facsims fasc ff fig figs front ft hrsg ill illus impr inc introd izd jr
        lib ltd mr mrs ms mss no nos off op pag pl port portr ports pp pr print pseud pt pts pub publ rev riv
        sec ser sér sr st suppl tab tav tr trad univ verl vol vols wyd изд ил испр доп""",
    )
)
_LAST_WORD = re.compile(r"[^\W\d_]*$")
_LONGEST_ABBREVIATION = max(map(len, _ABBREVIATIONS))


def pieces(data: str, signs: bool = False) -> Pieces:
    """The subfields of a field's data. With `signs`, an `@` or `*` may be a filing mark."""
    parts = data.split(SUBFIELD_MARK)
    del parts[0]
    whole = "".join(parts)
    if (
        whole.isprintable()
        and "  " not in whole
        and "<<" not in whole
        and not (signs and ("@" in whole or "*" in whole))
        and (whole.isascii() or is_normalized("NFC", whole))
    ):
        return [(part[0], text) for part in parts if (text := part[1:].strip())]
    return [(part[0], with_control_marks(text, signs=signs)) for part in parts if (text := tidy(part[1:]))]


def trimmed(text: str) -> str:
    """Without the punctuation that leads to the next element, or the full stop that ends the field."""
    if text[-1:] not in _ENDINGS:
        return text
    text = without_separator(text)
    if text[-1:] != ".":
        return text
    before = text[-_LONGEST_ABBREVIATION - 2 : -1]
    if before[-_LONGEST_ABBREVIATION - 1 :].isalpha() and len(before) > _LONGEST_ABBREVIATION:
        return text[:-1]
    word = found[0] if (found := _LAST_WORD.search(before)) else ""
    ahead = before[: len(before) - len(word)]
    if word:
        is_initial = len(word) == 1 and not ahead[-1:].isdigit() and ahead[-1:] not in ("'", "’")
        keeps_stop = is_initial or word.lower() in _ABBREVIATIONS or ahead[-1:] == "."
    else:
        keeps_stop = before.endswith("..")
    return text if keeps_stop else without_separator(text[:-1])


def without_separator(text: str) -> str:
    """Without the punctuation that leads to the next element; a full stop stays."""
    bare = text.rstrip(_SEPARATORS)
    if text[len(bare) : len(bare) + 1] == "+":  # C++
        return bare + "+" * (len(text) - len(bare) - len(text[len(bare) :].lstrip("+")))
    return bare


def shown(text: str) -> str:
    """A subfield's text as a summary gives it."""
    if text[-1:] in _ENDINGS:
        text = trimmed(text)
    return unmarked(text) if NSB in text or NSE in text else text


def first(subfields: Pieces, code: str) -> str:
    for found, text in subfields:
        if found == code:
            return text
    return ""


def joined(subfields: Iterable[tuple[str, str]], separators: Mapping[str, str]) -> str:
    """The subfields that have a separator, as one text. Punctuation that the record holds comes first."""
    whole = ""
    for code, text in subfields:
        separator = separators.get(code)
        if separator is None:
            continue
        if not whole:
            whole = text
        elif written := _WRITTEN_SEPARATORS.get(whole[-1]):
            whole = whole[:-1].rstrip() + written + text
        elif text[:2] in ("= ", ": ", "; ", "/ ") or whole[-2:] == " +" or whole[-1] == separator[0] == ".":
            whole = f"{whole} {text}"
        else:
            whole += separator + text
    return whole


def in_parentheses(text: str) -> str:
    return text if text.startswith("(") else f"({text})"


def guarded(text: str, *, signs: bool = False, ending: str = "") -> str:
    """The subfield, with this ending if it can take one, that reads back as exactly this text."""
    wanted = unmarked(text)
    if ending == "." and wanted[-1:] in ".?!-)]":
        ending = ""
    for written in (text + ending, text) if ending == "." else (text + ending,):
        if shown(with_control_marks(written, signs=signs)) == wanted:
            return written
    return text + LITERAL + ending


def verbatim(text: str) -> str:
    """The subfield for a text that is read with its punctuation, such as a note."""
    return text if with_control_marks(text, signs=False) == text else text + LITERAL
