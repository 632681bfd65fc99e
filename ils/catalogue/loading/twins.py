"""Matching on import: a record that the catalogue has from elsewhere only brings its copies."""

from collections.abc import Callable
from typing import NamedTuple

from ils.catalogue.derived import Derived
from ils.core.registry import Registry
from ils.core.work import Work


class Twin(NamedTuple):
    """A record of the catalogue, or else an `earlier` one among those arriving, by its place."""

    score: int
    sure: bool
    record: int | None = None
    earlier: int | None = None


TWIN_FINDERS: Registry[Callable[[Work, list[Derived]], list[Twin | None]]] = Registry()
"""The likeliest duplicate of each record, if it has one."""
