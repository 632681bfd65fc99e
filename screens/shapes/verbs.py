"""Verbs: what a key does on a screen."""

import inspect
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeVar

Act = Callable[..., Awaitable[object]]
ActT = TypeVar("ActT", bound=Act)
SAVE_KEYS = "ctrl+s,f10"


@dataclass(frozen=True)
class Verb:
    key: str
    """One key, or several separated by commas, of which the first is shown."""
    label: str
    """Marked with `N_`."""
    act: Act
    """Given the screen and, if it takes a second argument, the screen's subject: the row under the cursor."""
    needs: Callable[..., object] | None = None
    """The transaction without the right to which the verb is not offered."""
    when: Callable[[Any], object] | None = None
    """Whether it applies to the subject."""

    @cached_property
    def takes_subject(self) -> bool:
        return len(inspect.signature(self.act).parameters) > 1


def verb(
    key: str,
    label: str,
    needs: Callable[..., object] | None = None,
    when: Callable[[Any], object] | None = None,
) -> Callable[[ActT], ActT]:
    """Make a screen's async method one of its verbs."""

    def mark(act: ActT) -> ActT:
        act.__dict__["verb"] = Verb(key, label, act, needs, when)
        return act

    return mark


@cache
def verbs_of(screen: type) -> tuple[Verb, ...]:
    """A class's own verbs come before those of the shape that it takes."""
    members = {
        name: getattr(screen, name)
        for owner in screen.__mro__
        for name, member in vars(owner).items()
        if inspect.isfunction(member)
    }
    return tuple(member.__dict__["verb"] for member in members.values() if "verb" in getattr(member, "__dict__", ()))
