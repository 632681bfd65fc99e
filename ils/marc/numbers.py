"""Standard numbers: finding them in text, checking them and showing them."""

import re
import unicodedata
from operator import mul

from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.marc.summary import StandardNumber
from schema.terms.catalogue import NumberKind

_DASH = "[-‐‑‒–—−]"
_GAP = f"(?:{_DASH}|[ .\xa0])?"
_LABEL = re.compile(r"\s*(?:URN:)?(?:E-?)?(?:ISBN(?:[- ]?1[03](?=[: ]))?|ISSN(?:-L)?|ISMN|EAN|CODEN)[\s:]*", re.I)
_NOT_KEPT = re.compile("[^0-9A-Z]")
_ONLY_A_NUMBER = re.compile(rf"M?(?:[0-9X .\xa0]|{_DASH})+", re.I)
_THIRTEEN = rf"[0-9](?:{_GAP}[0-9]){{12}}(?![0-9])"
_ANY_LENGTH = rf"[0-9](?:{_DASH}?[0-9]){{4,23}}(?:{_DASH}?X)?"
# Spaces count as part of a number only where they make one of the right length: "0198526636 2 vol."
_SHAPES = {
    kind: re.compile(shape, re.I)
    for kind, shape in {
        NumberKind.ISBN: rf"(?=97[89]){_THIRTEEN}|[0-9](?:{_GAP}[0-9]){{8}}{_GAP}[0-9X](?!{_DASH}?[0-9])"
        rf"|{_ANY_LENGTH}",
        NumberKind.ISSN: rf"[0-9]{{4}} ?{_GAP} ?[0-9]{{3}}[0-9X](?![0-9])|{_ANY_LENGTH}",
        NumberKind.ISMN: rf"{_THIRTEEN}|M(?:{_GAP}[0-9]){{9}}(?![0-9])|{_ANY_LENGTH}",
        NumberKind.EAN: rf"{_THIRTEEN}|{_ANY_LENGTH}",
        NumberKind.CODEN: rf"\b(?:[A-Z]{{4}}{_DASH}?[A-Z]|[0-9]{{2}}[A-Z]{{3}})[A-Z0-9]?\b",
    }.items()
}
_CODEN_VALUES = " ABCDEFGHIJKLMNOPQRSTUVWXYZ1234567890"
_CODEN_CHECKS = "9ABCDEFGHIJKLMNOPQRSTUVWXYZ2345678"
_EAN_WEIGHTS = (1, 3) * 6
_FORMS = {
    NumberKind.ISBN: N_("An ISBN has 10 digits, or 13 that start with 978 or 979; “{text}” does not."),
    NumberKind.ISSN: N_("An ISSN has 8 digits, as in 0004-6361; “{text}” does not."),
    NumberKind.ISMN: N_("An ISMN has M and 9 digits, or 13 that start with 9790; “{text}” does not."),
    NumberKind.EAN: N_("An EAN has 13 digits; “{text}” does not."),
    NumberKind.CODEN: N_("A CODEN has 5 letters and a check character; “{text}” does not."),
}
_LONGEST_TEXT = 200


def as_written(kind: NumberKind, text: str) -> str:
    """The number in a text, with its hyphens but without its label, qualifier or price."""
    text = text[:_LONGEST_TEXT]
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("Х", "X").replace("х", "X")  # Cyrillic
    label = _LABEL.match(text)
    found = _SHAPES[kind].search(text, label.end() if label else 0)
    return found[0].upper() if found else ""


def standard_number(kind: NumberKind, text: str) -> StandardNumber | None:
    """The number in a text such as `2-7654-0850-5 (pbk.)`, valid or not; None if there is none."""
    number = _NOT_KEPT.sub("", as_written(kind, text))
    if not number:
        return None
    if kind is NumberKind.ISBN and len(number) == 9 and _check_character(kind, "0" + number) == number[-1]:
        number = "0" + number  # a Standard Book Number, or a zero that a spreadsheet dropped
    if kind is NumberKind.CODEN and len(number) == 5:  # older lists give no check character
        return StandardNumber(kind, number + _coden_check(number), True)
    if _check_character(kind, number) != number[-1]:
        return StandardNumber(kind, number, False)
    if kind is NumberKind.ISBN and len(number) == 10:
        number = f"978{number[:9]}{_ean_check('978' + number[:9])}"
    elif kind is NumberKind.ISMN and len(number) == 10:
        number = "9790" + number[1:]
    return StandardNumber(kind, number, True)


def checked(kind: NumberKind, text: str) -> str:
    """The normalised number. Raises `Invalid` with what is wrong."""
    found = standard_number(kind, text)
    if found and found.valid:
        return found.number
    expected = _check_character(kind, found.number) if found else None
    if not found or expected is None:
        raise Invalid(_(_FORMS[kind], text=text.strip()[:_LONGEST_TEXT]))
    raise Invalid(
        _(
            "The check digit of the {kind} {text} is wrong: the rest calls for {expected}, not {found}. "
            "Look for a mistyped or swapped digit.",
            kind=_(kind.label),
            text=as_written(kind, text),
            expected=expected,
            found=found.number[-1],
        )
    )


def spellings(text: str) -> list[str]:
    """The normalised numbers that a query may mean; none if it is anything more than a number."""
    text = unicodedata.normalize("NFKC", text[:_LONGEST_TEXT])
    label = _LABEL.match(text)
    text = text[label.end() if label else 0 :].strip()
    if _SHAPES[NumberKind.CODEN].fullmatch(text):
        # Any short word has the shape of a CODEN, so it takes capitals, a label or a digit as well.
        coden = standard_number(NumberKind.CODEN, text)
        meant = label or text.isupper() or not text.isalpha() or len(text) == 6
        return [coden.number] if coden and meant and (coden.valid or label) else []
    text = re.sub(r"\s*\([^()]*\)$", "", text)
    number = _NOT_KEPT.sub("", text.upper()) if _ONLY_A_NUMBER.fullmatch(text) else ""
    if len(number) in (15, 18) and number.startswith("97"):  # a barcode's add-on: the issue or the price
        number = number[:13]
    if len(number) not in (8, 9, 10, 13):
        return []
    found = [number]
    if len(number) in (9, 10):
        full = standard_number(NumberKind.ISMN if number[0] == "M" else NumberKind.ISBN, number)
        found = [full.number] if full and full.valid else found if len(number) == 10 else []
    elif len(number) == 13 and number.startswith("977") and number.isdigit():
        found.insert(0, number[3:10] + _modulo_11_check(number[3:10]))
    return found


def display(kind: NumberKind, number: str) -> str:
    """A normalised number with its hyphens."""
    if kind is NumberKind.ISSN and len(number) == 8:
        return f"{number[:4]}-{number[4:]}"
    if len(number) == 13 and _check_character(kind, number) == number[-1]:
        from stdnum import isbn, ismn

        if kind is NumberKind.ISBN:
            return str(isbn.format(number))
        if kind is NumberKind.ISMN:
            return str(ismn.format(number))
    return number


def _check_character(kind: NumberKind, number: str) -> str | None:
    """What the last character should be; None if the number has not the form of its kind."""
    body, length = number[:-1], len(number)
    if kind is NumberKind.CODEN:
        return _coden_check(body) if length == 6 else None
    if kind is NumberKind.ISMN and length == 10 and body[0] == "M":
        body, length = "9790" + body[1:], 13
    if not body.isdigit():
        return None
    if (kind, length) in ((NumberKind.ISBN, 10), (NumberKind.ISSN, 8)):
        return _modulo_11_check(body)
    prefixes = {NumberKind.ISBN: ("978", "979"), NumberKind.ISMN: ("9790",), NumberKind.EAN: ("",)}
    return _ean_check(body) if length == 13 and body.startswith(prefixes.get(kind, ())) else None


def _modulo_11_check(digits: str) -> str:
    return "0123456789X"[-sum(map(mul, map(int, digits), range(len(digits) + 1, 1, -1))) % 11]


def _ean_check(digits: str) -> str:
    return str(-sum(map(mul, map(int, digits), _EAN_WEIGHTS)) % 10)


def _coden_check(letters: str) -> str:
    return _CODEN_CHECKS[sum(map(mul, map(_CODEN_VALUES.index, letters), (11, 7, 5, 3, 1))) % 34]
