"""The closed vocabularies that columns hold. Importing them does not load SQLAlchemy."""

from enum import StrEnum
from typing import Self


def N_(message: str) -> str:
    """Mark a text for translation; it is translated where it is shown."""
    return message


class Term(StrEnum):
    """A code as stored and scripted, with the words that a person reads for it."""

    label: str

    def __new__(cls, code: str, label: str = "") -> Self:
        term = str.__new__(cls, code)
        term._value_ = code
        term.label = label
        return term
