"""From text to indexed words, and from what a reader types to a query of them. The two must agree."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from zlib import crc32

from ils.core.folding import fold, words
from ils.search.word_query import AllOf, AnyOf, Word, WordQuery, Zones

LONGEST_WORD = 60
MOST_WORDS_TYPED = 40
SHORTEST_BEGINNING = 3

# Scripts written without spaces are indexed by single characters and by pairs, which finds any substring.
_UNSPACED = re.compile(
    "([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003134f]+)"
)
_JOINER = re.compile(r"['’‘`´.-](?=\w)")
_SMALL_WORDS = frozenset(
    "a an and the of et le la les l un une de d du des e il lo i gli di der die das und el los las y".split()  # noqa: SIM905
)


def _pairs(run: str) -> list[str]:
    return [run[start : start + 2] for start in range(len(run) - 1)]


def indexed(text: str, *, joined: bool = True) -> str:
    """The words under which a text is found, each once. `O'Brien` is `o`, `brien` and, joined, `obrien`."""
    found = words(text)
    if joined and _JOINER.search(text):
        found += words(_JOINER.sub("", " ".join(filter(_JOINER.search, text.split()))))
    distinct = " ".join(dict.fromkeys(found))
    if not distinct.isascii() and _UNSPACED.search(distinct):
        found = _UNSPACED.sub(lambda run: f" {' '.join([*run[0], *_pairs(run[0])])} ", distinct).split()
    elif len(distinct) <= LONGEST_WORD or max(map(len, found)) <= LONGEST_WORD:
        return distinct
    return " ".join(dict.fromkeys(word[:LONGEST_WORD] for word in found))


def exact_word(title_words: list[str]) -> str:
    """One word that stands for a whole title, so that the index can put an exact title first.

    Folding drops its first character, so nothing that is typed can be taken for it.
    """
    return f"§{crc32(''.join(title_words).encode()):x}"


@lru_cache(maxsize=1024)
def coded_word(column: str, code: str) -> str:
    """One word that stands for a record's language, country or nature."""
    return f"§{column}{fold(code).replace(' ', '')}"


def _sought(word: str) -> list[str]:
    parts = filter(None, _UNSPACED.split(word))
    pieces = ((_pairs(part) or [part]) if _UNSPACED.match(part) else [part] for part in parts)
    return [piece[:LONGEST_WORD] for some in pieces for piece in some]


@dataclass(frozen=True, slots=True)
class Chunk:
    """What was typed between two spaces."""

    parts: tuple[str, ...]
    joined: str
    beginning: bool

    def query(self, zones: Zones) -> WordQuery:
        *first, last = self.parts
        spelt = [*(Word(part, zones) for part in first), Word(last, zones, self.beginning)]
        split: WordQuery = AllOf(tuple(spelt)) if first else spelt[0]
        return AnyOf((split, Word(self.joined, zones, self.beginning))) if self.joined else split


@dataclass(frozen=True, slots=True)
class Typed:
    """A reader's words. Nothing in them is syntax, except a `*` that ends one."""

    chunks: tuple[Chunk, ...]

    @classmethod
    def read(cls, text: str) -> "Typed":
        chunks = []
        for chunk in text.split():
            parts = tuple(piece for word in words(chunk) for piece in _sought(word))[:MOST_WORDS_TYPED]
            if parts:
                joined = words(_JOINER.sub("", chunk))
                joins = len(joined) == 1 and len(parts) > 1 and not _UNSPACED.search(joined[0])
                starred = chunk.endswith("*") and len(parts[-1]) > 1
                chunks.append(Chunk(parts, joined[0][:LONGEST_WORD] if joins else "", starred))
        return cls(tuple(chunks[:MOST_WORDS_TYPED]))

    def query(self, zones: Zones) -> WordQuery:
        return AllOf(tuple(chunk.query(zones) for chunk in self.chunks))

    @property
    def ends_short(self) -> bool:
        return len(self.chunks[-1].parts[-1]) < SHORTEST_BEGINNING

    def unfinished(self) -> "Typed":
        """With the last word taken as a beginning, or left out while it is too short to be one."""
        *first, last = self.chunks
        if not self.ends_short:
            return Typed((*first, replace(last, beginning=True)))
        return Typed(tuple(first)) if first and last.parts[-1].isascii() and last.parts[-1].isalpha() else self

    def finished(self) -> "Typed":
        return Typed(tuple(Chunk(chunk.parts, chunk.joined, False) for chunk in self.chunks))

    def significant(self) -> "Typed":
        """Without articles and conjunctions, which people add, drop, and write as `&`."""
        kept = (replace(c, parts=tuple(p for p in c.parts if p not in _SMALL_WORDS)) for c in self.chunks)
        chunks = tuple(chunk for chunk in kept if chunk.parts)
        return Typed(chunks) if chunks else self
