"""What the parts above add to a reader's account, to holds, and to forgetting a reader."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import date

from ils.core.registry import Registry
from ils.core.work import Work
from schema.readers import Reader
from schema.terms import Term


@dataclass(frozen=True)
class AccountEntry:
    """Something of a reader's that another part keeps. The reader sees it, so it holds no price or supplier."""

    id: int
    title: str
    state: Term
    since: date | None = None
    note: str = ""
    standing: str = ""
    """The state in a person's words, where they say more than its label."""
    ready: bool = False
    """It waits for the reader at the desk."""


@dataclass(frozen=True)
class AccountSection:
    label: str
    """Marked with `N_`."""
    entries: Callable[[Work, Reader, bool], Iterable[AccountEntry]]
    """The flag asks for finished ones too, for the reader's exported data."""


ACCOUNT_SECTIONS: Registry[AccountSection] = Registry()
"""The one named `requests` fills the account's field of that name."""

OUTSTANDING: Registry[Callable[[Work, Reader], Iterable[str]]] = Registry()
"""Sentences that say why a reader cannot be erased yet."""

ON_ERASING: Registry[Callable[[Work, Reader], None]] = Registry()
"""Called before the row goes, to clear what a foreign key does not: a name in a text, say."""

ON_PURGING: Registry[Callable[[Work, Collection[int]], None]] = Registry()
"""Given the ids of some finished loans and requests, before these are unlinked from their readers."""

OTHER_EDITIONS: Registry[Callable[[Work, int], Iterable[int]]] = Registry()
"""Given a record's id, the ids of the records that satisfy a hold on any edition of it. It must be symmetric."""
