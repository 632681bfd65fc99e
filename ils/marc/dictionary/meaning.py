"""One entry of a dictionary of fields."""

from collections.abc import Mapping
from typing import NamedTuple

DIGITS = "0123456789"


class Meaning(NamedTuple):
    name: str
    indicators: tuple[str, ...]
    """The values that each may have, with # for a blank. None are given where any is taken."""
    codes: str
    """The lettered subfields; empty if any is taken."""
    once: bool
    parts: Mapping[str, str]
    """The names of the commoner subfields, or of a control field's positions."""


def means(
    name: str, indicators: str = "", codes: str = "", parts: Mapping[str, str] | None = None, *, once: bool = False
) -> Meaning:
    """The two indicators are separated by a space; N stands for any digit."""
    return Meaning(name, tuple(indicators.replace("N", DIGITS).split()), codes, once, parts or {})
