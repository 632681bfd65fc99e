"""What a format's reader hands on: a record as it was found, or the reason why there is none."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ils.core.i18n import _
from ils.marc.record import SUBFIELD_MARK

MAX_RAW_BYTES = 100_000
MAX_FIELDS = 50_000
MAX_MARKS = 300

_DATA_TAG = re.compile("(?!00)[0-9]{3}")
_HEAP_OF_MARKS = re.compile(rf"(?<![^\w\0-\x7f])[^\w\0-\x7f]{{{MAX_MARKS + 1}}}")
_TOO_SMALL_TO_HARM = 20_000


def is_data_tag(tag: str) -> bool:
    """Whether a field must have indicators. One tagged 00X or with letters may be of either kind."""
    return _DATA_TAG.fullmatch(tag) is not None


@dataclass(slots=True)
class Draft:
    raw: bytes
    leader: str = ""
    tags: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)  # one for each tag, shaped as `Field.data`
    warnings: list[str] = field(default_factory=list)
    transcoded: bool = False
    may_hold_references: bool = False  # plain ASCII, which is MARC-8 unless the leader says otherwise

    def add(self, tag: str, value: str) -> None:
        self.tags.append(tag)
        self.values.append(value)

    def add_control(self, tag: str, value: str) -> None:
        if is_data_tag(tag):
            self.warnings.append(_("Field {tag} had no subfield code; its text is now $a.", tag=tag))
            self.add_data(tag, (" ", " "), [("a", value)])
        else:
            is_coded = tag in ("006", "007", "008")  # Copied from a web page, its blanks are unbreakable spaces.
            self.add(tag, _unmarked(value.replace("\xa0", " ") if is_coded else value))

    def add_data(self, tag: str, indicators: Sequence[str], subfields: Iterable[tuple[str, str]]) -> None:
        first, second = indicators
        if len(first) > 1 or len(second) > 1:
            self.warnings.append(_("Field {tag} had bad indicators.", tag=tag))
        parts = [_unmarked((first[:1] or " ") + (second[:1] or " "))]
        for code, value in subfields:
            if len(code) != 1:
                written, code = code[:20], code.strip()[:1] or "a"
                self.warnings.append(_("The subfield code {old} became {new}.", old=repr(written), new=repr(code)))
            parts.append(_unmarked(code + value))
        self.add(tag, SUBFIELD_MARK.join(parts))


@dataclass(slots=True)
class Unreadable:
    problem: str
    raw: bytes
    is_cut_short: bool = False


def within_limits(draft: Draft) -> Draft | Unreadable:
    """Putting the accents of one letter in order takes time by the square of their number."""
    if len(draft.raw) <= _TOO_SMALL_TO_HARM:
        return draft
    if len(draft.tags) > MAX_FIELDS:
        return too_many_fields(draft.raw)
    if any(not value.isascii() and _HEAP_OF_MARKS.search(value) for value in draft.values):
        return Unreadable(_("The record has more than {most} accents or signs in a row.", most=MAX_MARKS), draft.raw)
    return draft


def too_many_fields(raw: bytes) -> Unreadable:
    return Unreadable(_("The record has more than {most} fields, the limit.", most=MAX_FIELDS), raw)


def cut_short(raw: bytes) -> Unreadable:
    return Unreadable(_("The file is cut short or damaged here; the records before are whole."), raw, True)


def _unmarked(text: str) -> str:
    """A mark inside a value must not start a subfield. As NUL it is removed, and reported, with its like."""
    return text.replace(SUBFIELD_MARK, "\0")
