"""Gathering things into groups, link by link."""

from collections import defaultdict
from collections.abc import Iterable


class Clusters:
    """Union-find, in which some pairs may be kept apart for good."""

    def __init__(self, apart: Iterable[tuple[int, int]] = ()) -> None:
        self._parents: dict[int, int] = {}
        self._strangers: dict[int, set[int]] = defaultdict(set)
        for a, b in apart:
            self._strangers[a].add(b)
            self._strangers[b].add(a)

    def root(self, member: int) -> int:
        """The lowest member of the group."""
        parents = self._parents
        while (parent := parents.get(member, member)) != member:
            parents[member] = parents[parent]
            member = parents[parent]
        return member

    def join(self, a: int, b: int) -> None:
        low, high = sorted((self.root(a), self.root(b)))
        if low == high or any(self.root(stranger) == high for stranger in self._strangers.get(low, ())):
            return
        self._parents[low] = self._parents[high] = low
        if high in self._strangers:
            self._strangers[low] |= self._strangers.pop(high)

    def groups(self) -> list[list[int]]:
        """Those of two members or more, in order."""
        members = defaultdict(list)
        for member in sorted(self._parents):
            members[self.root(member)].append(member)
        return list(members.values())
