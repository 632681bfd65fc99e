"""Filing a serial's title on its significant words: articles, prepositions and conjunctions do not count."""

from ils.core.folding import words

_SMALL_WORDS = {
    "eng": "a an the and or of for in on to at by from with into about upon",
    "fre": "le la les l un une des de du d et ou a au aux en dans sur pour par avec sans sous chez entre",
    "ger": "der die das des dem den ein eine einer eines und oder fur fuer zur zum zu von vom im in am an auf aus "
    "mit uber bei",
    "ita": "il lo la i gli le l un uno una di d del dell dello della dei degli delle e ed o a ad al all allo alla ai "
    "agli alle da dal dalla in nel nell nella nei su sul sull sulla per con tra fra",
    "spa": "el la los las un una de del y e o u a al en por para con sobre",
    "por": "o a os as um uma de do da dos das e ou em no na nos nas por para com sobre",
    "dut": "de het een der van voor en of in op met over tot ten ter",
    "lat": "et ac de in ad ex pro",
    "rus": "i v po na dlia s o iz и в по на для с о из",
}
# These are also words of substance, or letters of a series, in another language.
_ONLY_IN_THEIR_OWN = "a die am los las el met ten over per con as os i o e u y v s d l no na do op po pro ad all ac ex"
_BY_LANGUAGE = {language: frozenset(small.split()) for language, small in _SMALL_WORDS.items()}
_ANY = frozenset().union(*_BY_LANGUAGE.values())
_EVERYWHERE = _ANY - frozenset(_ONLY_IN_THEIR_OWN.split())


def significant(title: str, language: str) -> str:
    """The last word always counts: `Physical review A` files apart from `Physical review B`."""
    own = _BY_LANGUAGE.get(language, _ANY if language in ("", "mul") else _EVERYWHERE)
    found = words(title)
    kept = [word for word in found[:-1] if word not in own and word not in _EVERYWHERE]
    return " ".join(word.rjust(6, "0") if word.isdigit() else word for word in kept + found[-1:])
