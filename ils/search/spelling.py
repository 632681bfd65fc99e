"""“Did you mean”: the catalogue's own words that are one slip of the fingers away."""

from collections.abc import Iterator
from functools import cache
from itertools import islice, product

from sqlalchemy import orm

from ils.core.folding import fold, words
from ils.search.index import index_of

SHORTEST, LONGEST = 4, 24
MOST_SLIPS = 3
MOST_PROPOSALS = 4
_ALPHABETS = (("a", "z"), ("α", "ω"), ("а", "џ"), ("ء", "ي"), ("א", "ת"), ("ա", "ֆ"), ("ა", "ჰ"))


@cache
def _alphabet(letter: str) -> str:
    for first, last in _ALPHABETS:
        if first <= letter <= last:
            letters = map(chr, range(ord(first), ord(last) + 1))
            return "".join(other for other in letters if fold(other) == other)
    return ""


def neighbours(word: str) -> list[str]:
    """The word with one letter dropped, added or changed, or two swapped."""
    letters, near = _alphabet(word[0]), set()
    for place in range(len(word) + 1):
        head, tail = word[:place], word[place:]
        near |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
        near |= {head + letter + rest for letter in letters for rest in (tail, tail[1:])}
    return sorted(near - {word})


def corrections(db: orm.Session, query: str) -> Iterator[str]:
    """Likelier spellings of the query. Words that the catalogue lacks are mended; failing those, the
    rarest ones, since a slip is sometimes another word."""
    index, typed = index_of(db), words(query)
    doubtful = [word for word in dict.fromkeys(typed) if SHORTEST <= len(word) <= LONGEST and word.isalpha()]
    known = index.frequencies(db, doubtful) if doubtful else {}

    def likeliest(word: str) -> list[str]:
        counts = index.frequencies(db, neighbours(word))
        return sorted(counts, key=lambda other: (-counts[other], other))[:MOST_PROPOSALS]

    if unknown := [word for word in doubtful if word not in known]:
        choices = product(*map(likeliest, unknown)) if len(unknown) <= MOST_SLIPS else ()
        mendings = [dict(zip(unknown, choice, strict=True)) for choice in islice(choices, MOST_PROPOSALS)]
    else:
        rarest = sorted(doubtful, key=known.__getitem__)[:2]
        mendings = [{word: other} for word in rarest for other in likeliest(word)]
    for mending in mendings:
        yield " ".join(mending.get(word, word) for word in typed)
