"""A word in letters three lines high, to be read from across a desk."""

from ils.core.folding import fold

# Five rows of dots for each letter.
_DOTS = {
    " ": ". . . . .",
    "a": ".#. #.# ### #.# #.#",
    "b": "##. #.# ##. #.# ##.",
    "c": "### #.. #.. #.. ###",
    "d": "##. #.# #.# #.# ##.",
    "e": "### #.. ##. #.. ###",
    "f": "### #.. ##. #.. #..",
    "g": ".### #... #.## #..# .##.",
    "h": "#.# #.# ### #.# #.#",
    "i": "# # # # #",
    "j": "..# ..# ..# #.# ###",
    "k": "#..# #.#. ##.. #.#. #..#",
    "l": "#.. #.. #.. #.. ###",
    "m": "#...# ##.## #.#.# #...# #...#",
    "n": "#..# ##.# #.## #..# #..#",
    "o": "### #.# #.# #.# ###",
    "p": "### #.# ### #.. #..",
    "q": "###. #.#. #.#. #.#. ####",
    "r": "##. #.# ##. #.# #.#",
    "s": "### #.. ### ..# ###",
    "t": "### .#. .#. .#. .#.",
    "u": "#.# #.# #.# #.# ###",
    "v": "#.# #.# #.# #.# .#.",
    "w": "#...# #...# #.#.# ##.## #...#",
    "x": "#.# #.# .#. #.# #.#",
    "y": "#.# #.# ### .#. .#.",
    "z": "### ..# .#. #.. ###",
}
_BLOCKS = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}


def large(word: str) -> str:
    """Accents are dropped. A word with letters of another script stays as it is, in capitals."""
    letters = fold(word)
    if not letters or not _DOTS.keys() >= set(letters):
        return f"\n{word.upper()}\n"
    rows = [".".join(row) for row in zip(*(_DOTS[letter].split() for letter in letters), strict=True)]
    rows.insert(0, "." * len(rows[0]))
    pairs = zip(rows[::2], rows[1::2], strict=True)
    return "\n".join("".join(_BLOCKS[top + low] for top, low in zip(*pair, strict=True)) for pair in pairs)
