"""Words as the matcher compares them: in Latin letters, without the small words, with numbers as digits."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import repeat

from ils.core.folding import words

SMALL_WORDS = frozenset(
    "a an the of and or in on for to from by with at as its et le la les l un une de du des d en au aux ou sur par"  # noqa: SIM905
    " pour dans der die das ein eine und oder von zu zur zum im fur dem den il lo gli di del della e ed o el los las"
    " y s".split()
)
_SPELT = (
    "one first premier premiere erste erster erstes primo prima primera",
    "two second seconde deuxieme deux zweite zweiter zweites secondo seconda segunda",
    "three third troisieme trois dritte dritter drittes terzo terza tercera",
    "four fourth quatrieme quatre vierte vierter quarto quarta cuarta",
    "five fifth cinquieme cinq funfte funfter quinto quinta",
    "six sixth sixieme sechste sechster sesto sesta",
    "seven seventh septieme siebte siebente settimo settima",
    "eight eighth huitieme achte ottavo ottava",
    "nine ninth neuvieme neunte nono nona",
    "ten tenth dixieme zehnte decimo decima",
    *("eleven eleventh", "twelve twelfth", "thirteenth", "fourteenth", "fifteenth", "sixteenth", "seventeenth"),
    *("eighteenth", "nineteenth", "twenty twentieth"),
)
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {"x" * (n // 10) + _ROMAN_UNITS[n % 10]: str(n) for n in range(1, 40)}
_DIGITS = (
    {word: str(n) for n, spelt in enumerate(_SPELT, 1) for word in spelt.split()}
    | _ROMAN
    | {f"{roman}e": n for roman, n in _ROMAN.items() if len(roman) > 1 and roman != "vi"}
)
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th|d|e|er|re|ere|eme|me|a|o|s)")
_SIGNS = re.compile(r"(?<=\b[A-Z])(\+\+|#)")
_SOUNDS = re.compile("shch|tsch|sch|tch|sh|ch|tz|ts|cz|sz|zh|kh|ph|th|ck|ou|[aou]e|ff$|[kqwyjx]")
_ONE_SPELLING = (
    {"shch": "sc", "tsch": "c", "sch": "s", "tch": "c", "sh": "s", "ch": "c", "tz": "c", "ts": "c", "cz": "c"}
    | {"sz": "s", "zh": "z", "kh": "h", "ph": "f", "th": "t", "ck": "c", "ou": "u", "ae": "a", "oe": "o", "ue": "u"}
    | {"ff": "v", "k": "c", "q": "c", "w": "v", "y": "i", "j": "i", "x": "cs"}
)
_DOUBLED = re.compile(r"(.)\1+")


def latin_words(text: str) -> list[str]:
    """The folded words; other scripts are romanised, so that a record meets its transliteration."""
    found = words(text)
    if text.isascii() or all(map(str.isascii, found)):
        return found
    from anyascii import anyascii

    return words(anyascii(" ".join(found)).replace("'", ""))


def telling_words(text: str) -> list[str]:
    """The words that tell one title from another. `Second`, `2nd` and `II` are all `2`."""
    if "+" in text or "#" in text:  # C, C++ and C# are three subjects
        text = _SIGNS.sub(lambda sign: "sharp" if sign[0] == "#" else "plusplus", text)
    every = latin_words(text)
    return [_as_digits(word) for word in every if word not in SMALL_WORDS] or every


def _as_digits(word: str) -> str:
    if word[0].isdigit():
        return ordinal[1] if (ordinal := _ORDINAL.fullmatch(word)) else word.lstrip("0") or word
    return _DIGITS.get(word, word)


def numerals(found: Iterable[str]) -> list[str]:
    return [word for word in found if word.isdigit()]


@lru_cache(maxsize=1 << 16)
def sound(word: str) -> str:
    """One spelling for the usual transliterations of a name: Lifsic and Lifshitz are both `lifsic`."""
    return _DOUBLED.sub(r"\1", _SOUNDS.sub(lambda found: _ONE_SPELLING[found[0]], word))


@cache
def _ratio() -> Callable[[str, str], float]:
    from rapidfuzz.fuzz import ratio

    return ratio


def likeness(first: str, second: str) -> float:
    """From 0 to 100."""
    return _ratio()(first, second)


@lru_cache(maxsize=1 << 16)
def is_slip(first: str, second: str) -> bool:
    """Whether two words differ by no more than a slip, a plural or a spelling: grey and gray, not men and women."""
    if first[0].isdigit() or second[0].isdigit():
        return first == second
    shorter, gap = min(len(first), len(second)), abs(len(first) - len(second))
    if gap > 1:
        return shorter > 4 and gap == 2 and first[:2] == second[:2] and likeness(first, second) >= 82
    least = 85 if shorter < 4 else 75 if first[0] == second[0] else 82
    return likeness(first, second) >= least or sound(first) == sound(second)


def unmatched(ours: Sequence[str], theirs: Sequence[str]) -> list[str]:
    """Our words that they have in no spelling, not even joined to a neighbour or cut in two."""
    if ours == theirs:
        return []
    joined = "".join(theirs)
    return [
        word
        for at, word in enumerate(ours)
        if word not in theirs
        and not any(map(is_slip, repeat(word), theirs))
        and not _is_respaced(ours, at, theirs, joined)
    ]


def _is_respaced(ours: Sequence[str], at: int, theirs: Sequence[str], joined: str) -> bool:
    word = ours[at]
    if word.isdigit() or word not in joined:
        return False
    with_neighbour = ("".join(ours[start : start + n]) for n in (2, 3) for start in range(max(at - n + 1, 0), at + 1))
    in_pieces = ("".join(theirs[start : start + n]) for n in (2, 3, 4) for start in range(len(theirs) - 1))
    return any(compound in theirs for compound in with_neighbour) or word in in_pieces
