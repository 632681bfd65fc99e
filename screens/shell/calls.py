"""Calls to the library, which run off the interface's thread."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Calls:
    """A thread cannot be cancelled, so a call counts as under way even when nobody waits for its answer."""

    def __init__(self) -> None:
        self.under_way: set[asyncio.Task[Any]] = set()

    async def make(self, call: Callable[[], Result]) -> Result:
        task = asyncio.create_task(asyncio.to_thread(call))
        self.under_way.add(task)
        task.add_done_callback(self._ended)
        return await asyncio.shield(task)

    def _ended(self, task: asyncio.Task[Any]) -> None:
        self.under_way.discard(task)
        if not task.cancelled():
            task.exception()  # Or asyncio would print the refusal of a search that a later one replaced.
