"""The short keys under which titles, names and class numbers file."""

from functools import lru_cache

from ils.core.folding import words

FILING_LENGTH = 30
TITLE_KEY_LENGTH = 6
AUTHOR_KEY_LENGTH = 10
HEADING_FILING_LENGTH = 200
SEGMENT_LENGTHS = (8, 6, 6, 4)


def filing_key(title_words: list[str]) -> str:
    return " ".join(title_words)[:FILING_LENGTH].rstrip()


def title_key(title_words: list[str]) -> str:
    """Three letters of the first word, and the initial of each of the next three."""
    return "".join([word[0] if place else word[:3] for place, word in enumerate(title_words[:4])])


def typed_title_key(typed: str) -> str:
    """`graedl`, `gra,e,d,l` and the title itself all give the same key."""
    typed_words = words(typed)
    return typed_words[0][:TITLE_KEY_LENGTH] if len(typed_words) == 1 else title_key(typed_words)


@lru_cache(maxsize=8192)
def heading_filing(text: str) -> str:
    """How a name or a subject string files."""
    return " ".join(words(text))[:HEADING_FILING_LENGTH].rstrip()


def author_key(filing: str) -> str:
    return filing[:AUTHOR_KEY_LENGTH].rstrip()


def name_segments(filing: str) -> list[str]:
    parts = [*filing.split(" ", 4), "", "", ""]
    return [part[:length] for part, length in zip(parts, SEGMENT_LENGTHS, strict=False)]


def class_key(number: str) -> str:
    return "".join(number.upper().split())[:100]
