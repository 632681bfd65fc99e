"""Lists that the parts of the library add to, so that a lower part can call a higher one by name."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Generic, TypeVar

T = TypeVar("T")
_DECLARE_NOTHING = ("cli", "core", "marc")


@cache
def _load_every_part() -> None:
    for part in pkgutil.iter_modules(import_module("ils").__path__):
        if part.ispkg and part.name not in _DECLARE_NOTHING:
            package = import_module(f"ils.{part.name}")
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                import_module(module.name)


class Registry(Generic[T]):
    """Named entries. The parts are loaded only when one is missed or all are wanted, to start quickly."""

    def __init__(self) -> None:
        self._entries: dict[str, T] = {}

    def add(self, name: str, entry: T) -> T:
        if name in self._entries:
            raise ValueError(f"{name} is declared twice")
        self._entries[name] = entry
        return entry

    def get(self, name: str) -> T | None:
        if name not in self._entries:
            _load_every_part()
        return self._entries.get(name)

    def all(self) -> dict[str, T]:
        _load_every_part()
        return dict(sorted(self._entries.items()))
