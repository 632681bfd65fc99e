"""The marks that say where a title files from.

Every way of marking is first rewritten as the control characters NSB and NSE, so that the rest of the
package knows only those.
"""

import re
import unicodedata

from ils.marc.articles import article_length, only_articles

NSB = "\x98"
NSE = "\x9c"
LITERAL = NSB + NSE
"""An empty pair. After a text it says that nothing in the text is a mark or ISBD punctuation."""

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x97\x99-\x9b\x9d-\x9f"
    "\u200e\u200f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
_BLANKS = re.compile("[ \t-\r\x85\u2028\u2029]+")
_ANGLES = re.compile("<<([^<>]*)>>")
_WORD_START = r"""(?:^|(?<=[\s'’"“«(\[\x9c-])|(?<=^ال)|(?<=^ה))"""
_SIGN = re.compile(_WORD_START + r"""[@*](?=[\w"“«'(\[¿¡.])""")
_TYPED_STAR = re.compile(_WORD_START + r"\*(?=\S)")
_FURTHER_STARS = re.compile(r"(?<=[ '’])\*(?=[^\W\d])")
_NON_FILING = re.compile(r"(?:[^\w\x98\x9c]*\x98[^\x98\x9c]*|[^\x98\x9c]{1,8}(?<=\W))\x9c\s*")
_JOINED_ARTICLES = ("ال", "ה")


def tidy(text: str) -> str:
    """Composed, on one line, and with no control character other than NSB and NSE."""
    if not text.isprintable():
        text = _BLANKS.sub(" ", _INVISIBLE.sub("", text.replace("\x88", NSB).replace("\x89", NSE)))
    elif "  " in text:
        text = _BLANKS.sub(" ", text)
    return unicodedata.normalize("NFC", text).strip()


def unmarked(text: str) -> str:
    if NSB in text or NSE in text:
        return tidy(text.replace(NSB, "").replace(NSE, ""))
    return text


def typed(text: str) -> str:
    """A typed text as it will be shown."""
    return unmarked(tidy(text))


def with_control_marks(text: str, *, signs: bool) -> str:
    """Rewrite `<<…>>` as NSB and NSE, and with `signs` also an `@` or `*` that can only be a mark."""
    if LITERAL in text:
        return text
    if "<<" in text:
        text = _ANGLES.sub(rf"{NSB}\1{NSE}", text)
    if not (signs and (sign := _marking_sign(text))):
        return text
    text = _enclosed_before(sign)
    return _FURTHER_STARS.sub("", text) if sign[0] == "*" else text  # SBN stars each word of a body's name


def _marking_sign(text: str) -> re.Match[str] | None:
    sign = _SIGN.search(text)
    return sign if sign and only_articles(text[: sign.start()]) else None


def _enclosed_before(sign: re.Match[str]) -> str:
    before, after = sign.string[: sign.start()], sign.string[sign.end() :]
    equals = "= " if before.startswith("= ") else ""  # it opens a parallel title, and is no part of it
    return equals + NSB + before.removeprefix(equals).replace(NSB, "").replace(NSE, "") + NSE + after


def split_marked(text: str, language: str = "", indicator: str = " ") -> tuple[str, int]:
    """The text without marks, and how many characters do not file.

    Marks decide; failing them a non-filing indicator; failing that an article of the language.
    """
    if NSB in text or NSE in text:
        clean = unmarked(text)
        if opening := _NON_FILING.match(text):
            filed = unmarked(text[opening.end() :])
            return clean, max(len(clean) - len(filed), 0) if any(map(str.isalnum, filed)) else 0
        if LITERAL in text and not "1" <= indicator <= "9":
            return clean, 0
        text = clean
    if indicator == "0":
        return text, 0
    if "1" <= indicator <= "9":
        return text, _counted(text, int(indicator), language)
    return text, article_length(text, language)


def split_typed(text: str, language: str = "") -> tuple[str, int]:
    """A typed title without its mark, and how many characters do not file.

    With a language, a title that has no mark files after its article.
    """
    text = tidy(text)
    if star := _TYPED_STAR.search(text):
        text = _enclosed_before(star)
    elif text.startswith("<<"):
        text = _ANGLES.sub(rf"{NSB}\1{NSE}", text, count=1)
    elif sign := _marking_sign(text):
        text = _enclosed_before(sign)
    return split_marked(text, language)


def marked(text: str, skip: int, *, always: bool = False) -> str:
    """The text with its non-filing part between marks; with `always`, even if that part is empty."""
    return f"{NSB}{text[:skip]}{NSE}{text[skip:]}" if skip or always else text


def _counted(text: str, count: int, language: str) -> int:
    """Where an indicator points. It counts diacritics apart, and is often wrong by one."""
    if text.startswith(_JOINED_ARTICLES):
        return min(2 if text[0] == "ا" else 1, len(text) - 1)
    at = count
    if not text[:count].isascii():
        at = len(unicodedata.normalize("NFC", unicodedata.normalize("NFD", text[:count])[:count]))
    for skip in (at, at + 1, at - 1):
        starts_a_word = 0 < skip < len(text) and text[skip] != " " and _ends_a_word(text[skip - 1])
        if starts_a_word and (skip == at or only_articles(text[:skip])):
            return skip
    return article_length(text, language)


def _ends_a_word(character: str) -> bool:
    return character in "ʻʼʾʿ" or not (character.isalnum() or unicodedata.combining(character))
