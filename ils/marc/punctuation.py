"""The text of subfields: reading it without its ISBD punctuation, and putting punctuation between."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from unicodedata import is_normalized

from ils.marc.marks import LITERAL, NSB, NSE, tidy, unmarked, with_control_marks
from ils.marc.record import SUBFIELD_MARK

Pieces = list[tuple[str, str]]
"""Subfields as code and text: tidy, not empty, and with no marks but NSB and NSE."""

_SEPARATORS = " /:;,=+،؛\xa0\u3000"
_ENDINGS = frozenset(_SEPARATORS + ".")
_WRITTEN_SEPARATORS = {":": " : ", ";": " ; ", "/": " / ", "=": " = ", ",": ", ", "،": "، ", "؛": " ؛ "}
_ABBREVIATIONS = re.compile(
    r"""(?![cm]m$)[b-df-hj-np-tv-xz]{2,}  # no vowel, and not a metric symbol
    | ampl | assn | aufl | augm | ausg | bde | bros | calif | cie | co | coll? | comp
    | corp | corr | dept | diagrs | [eé]d[ns]? | enl | esq | etc | facsims? | fasc | ill | illus | impr | inc
    | introd | izd | op | pag | portr | pseud | publ | rev | riv | s[eé]r | suppl | tav | trad | univ | verl
    | vols? | wyd | изд | ил | испр | доп""",
    re.VERBOSE,
)
# These are also words, or ends of titles: "Boston, Mass." but "The western front."
_ABBREVIATIONS_IN_A_LIST = re.compile(
    "ala|ariz|ark|colo|conn|del|eng|figs?|fla|front|ga|ind|kan|ky|la|mass|me|mich|minn|miss|mo|mont|neb|nev|nos?"
    "|off|okla|ont|ore?|pa|ports?|print|pub|que|tenn|tex|va|wash|wis|wyo"
)
_LAST_WORD = re.compile(r"[^\W\d_]*$")
_LONGEST_ABBREVIATION = len("facsims")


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
    return text if _needs_its_stop(text[-_LONGEST_ABBREVIATION - 3 : -1]) else without_separator(text[:-1])


def _needs_its_stop(ending: str) -> bool:
    """Whether the text before a full stop ends in an initial, an abbreviation or an ellipsis."""
    if len(ending) > _LONGEST_ABBREVIATION and ending[-_LONGEST_ABBREVIATION - 1 :].isalpha():
        return False
    if not ending[-1:].isalpha():
        return ending.endswith("..")
    return _is_abbreviated(ending)


@lru_cache(maxsize=4096)
def _is_abbreviated(ending: str) -> bool:
    word = found[0] if (found := _LAST_WORD.search(ending)) else ""
    ahead = ending.removesuffix(word)
    if len(word) == 1:
        return not (ahead.endswith(("'", "’")) or (ahead[-1:].isdigit() and word not in "pv"))
    if ahead.endswith(".") or ending.endswith("et al"):
        return True
    if word.isupper():  # an acronym
        return False
    word = word.lower()
    in_a_list = ahead.endswith((", ", ". "))
    return bool(_ABBREVIATIONS.fullmatch(word) or (in_a_list and _ABBREVIATIONS_IN_A_LIST.fullmatch(word)))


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
