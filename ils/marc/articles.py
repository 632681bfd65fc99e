"""The initial articles that a title does not file under, by language."""

import re

# An article that ends in an apostrophe or a hyphen is joined to the next word.
_BY_LANGUAGE = {
    "afr": "die 'n",
    "ara": "al- el-",
    "cat": "el els la les l' un una",
    "dan": "de den det en et",
    "dut": "de het een 't 'n",
    "eng": "the a an",
    "epo": "la",
    "fre": "le la les l' un une",
    "ger": "der die das ein eine",
    "gle": "an na",
    "glg": "o a os as un unha",
    "gre": "ho hē to hoi ta ο η το οι τα",
    "heb": "ha- he-",
    "hun": "a az egy",
    "ita": "il lo la i gli le l' gl' un uno una un'",
    "mlt": "il- l-",
    "nno": "den det dei ein ei eit",
    "nob": "de den det en ei et",
    "nor": "de den det en ei et ein eit",
    "oci": "lo la los las l' un una",
    "por": "o a os as um uma",
    "rum": "un o",
    "spa": "el la lo los las un una",
    "swe": "de den det en ett",
    "wel": "y yr",
    "yid": "der di dos a an",
}
_ARTICLES = {language: frozenset(words.split()) for language, words in _BY_LANGUAGE.items()}
# Cataloguers also pass over these, but they are too often something else to be guessed.
_INFLECTED = {"à", "au", "aux", "d'", "dei", "del", "dell'", "della", "dem", "des", "du", "einer", "eines"}
_ANY_LANGUAGE = frozenset(_INFLECTED.union(*_ARTICLES.values()))

_FIRST_WORD = re.compile(r"""[\[("“«¿¡ ]*(['’]?[^\W\d_]{1,5}['’ -])[\[("“«¿¡ ]*(?=\w)""")
_WORDS = re.compile(r"[^\W\d_]+['’-]?")


def article_length(title: str, language: str) -> int:
    """How many characters an initial article of this language takes, with what surrounds it."""
    articles = _ARTICLES.get(language)
    first = _FIRST_WORD.match(title) if articles else None
    return first.end() if first and articles and _spelling(first[1]) in articles else 0


def only_articles(text: str) -> bool:
    """Whether the text has no word but articles, of whatever language."""
    return all(_spelling(word) in _ANY_LANGUAGE for word in _WORDS.findall(text))


def _spelling(word: str) -> str:
    return word.rstrip().lower().replace("’", "'")
