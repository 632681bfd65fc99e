"""Comparing two collections. It needs no database."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.work import Watcher
from ils.marc.copies import copies_of, without_copies
from ils.quality.matching.carriers import MICROFORM, PRINT
from ils.quality.matching.findings import Finding
from ils.quality.matching.grouping import works_among
from ils.quality.matching.pairing import Pair, likely_pairs
from ils.quality.matching.profile import Profile, profile_of
from ils.quality.matching.scoring import MOST_IF_DECISIVE, score_of
from ils.quality.matching.works import WorkProfile, work_profile_of
from ils.quality.overlap.scope import Scope
from ils.quality.sources import Described, advancing
from schema.terms.catalogue import Flavour, Relation
from schema.terms.quality import Held, OverlapLevel

_LONGER = {Finding.TITLE_LONGER, Finding.TITLE_MUCH_LONGER}
_PROOFS = {Finding.NUMBER_SAME, Finding.EXTENT_SAME}


def acquired_in_file(record: Described) -> list[int]:
    return [copy.acquired.year for copy in copies_of(record.marc) if copy.acquired]


class Side(NamedTuple):
    records: Iterable[Described]
    acquired: Callable[[Described], Collection[int]] = acquired_in_file
    """The years in which its copies of a record came."""


class Entry(NamedTuple):
    """A title as the lists give it."""

    author: str
    title: str
    imprint: str
    series: str
    class_number: str
    class_group: str
    year: int | None


class Listed(NamedTuple):
    held: Held
    a: int | str | None
    b: int | str | None
    entry: Entry
    marc: tuple[Flavour, str] | None = None
    """Packed, of a record that only file B has."""


@dataclass(frozen=True)
class Comparison:
    titles: list[Listed]
    """By author and title."""
    unclassed: tuple[int, int]


@dataclass
class _Gathered:
    """The records of A, then those of B."""

    names: list[int | str] = field(default_factory=list)
    profiles: list[Profile] = field(default_factory=list)
    works: list[WorkProfile] = field(default_factory=list)
    entries: dict[int, Entry] = field(default_factory=dict)
    """Of those in scope, by position."""
    packed: dict[int, tuple[Flavour, str]] = field(default_factory=dict)

    def read(self, side: Side, level: OverlapLevel, scope: Scope, *, keeping_marc: bool) -> int:
        """Returns how many had no class."""
        unclassed = 0
        for record in side.records:
            at, (name, marc, summary) = len(self.names), record
            self.names.append(name)
            self.profiles.append(profile_of(marc, summary))
            if level is OverlapLevel.WORK:
                self.works.append(work_profile_of(marc, summary))
            if scope.admits(summary, side.acquired(record) if scope.asks_acquisition else ()):
                unclassed += not summary.classes
                if classed := scope.classed(summary):
                    self.entries[at] = _entry(record, *classed)
                    if keeping_marc and isinstance(name, str):
                        self.packed[at] = (marc.flavour, without_copies(marc).pack())
        return unclassed


def _entry(record: Described, class_number: str, class_group: str) -> Entry:
    summary = record.summary
    publication = " : ".join(filter(None, (summary.place, summary.publisher)))
    imprint = ", ".join(filter(None, (summary.edition, publication, str(summary.year or ""))))
    series = (" ; ".join(filter(None, (k.title, k.numbering))) for k in summary.links if k.relation is Relation.SERIES)
    author = summary.names[0].text if summary.names else ""
    return Entry(author, summary.full_title, imprint, next(series, ""), class_number, class_group, summary.year)


def _is_match(pair: Pair, profiles: list[Profile], least: int) -> bool:
    """A title is not matched by a longer one that contains it, unless something else proves them one."""
    found = set(pair.findings)
    if {profiles[pair.a].carrier, profiles[pair.b].carrier} == {PRINT, MICROFORM}:  # a copy of that very edition
        found.discard(Finding.CARRIER_OTHER)
    return score_of(found) >= least and (_LONGER.isdisjoint(found) or not _PROOFS.isdisjoint(found))


def _matches(found: _Gathered, first_b: int, least: int, watcher: Watcher | None) -> Iterator[tuple[int, int]]:
    """Positions in A and in B, the best first."""
    shared = {name: at for at, name in enumerate(found.names[:first_b]) if isinstance(name, int)}
    yield from ((shared[name], b) for b, name in enumerate(found.names[first_b:], first_b) if name in shared)

    def is_wanted(a: int, b: int) -> bool:
        return a < first_b <= b and (a in found.entries or b in found.entries)

    pairs = likely_pairs(
        found.profiles, min(least, MOST_IF_DECISIVE), is_wanted, advancing(watcher, _("Comparing records"))
    )
    yield from ((pair.a, pair.b) for pair in pairs if _is_match(pair, found.profiles, least))
    for group in works_among(found.works, advance=advancing(watcher, _("Grouping records into works"))):
        if group[0] < first_b <= group[-1]:
            yield from ((at, group[-1]) if at < first_b else (group[0], at) for at in group)


def compare(a: Side, b: Side, level: OverlapLevel, scope: Scope, least: int, watcher: Watcher | None) -> Comparison:
    found = _Gathered()
    unclassed_a = found.read(a, level, scope, keeping_marc=False)
    first_b = len(found.names)
    unclassed_b = found.read(b, level, scope, keeping_marc=True)
    unlisted, titles = dict(found.entries), []
    for in_a, in_b in _matches(found, first_b, least, watcher):
        ours, theirs = unlisted.pop(in_a, None), unlisted.pop(in_b, None)
        if entry := ours or theirs:
            titles.append(Listed(Held.BOTH, found.names[in_a], found.names[in_b], entry))
    for at, entry in unlisted.items():
        if at < first_b:
            titles.append(Listed(Held.ONLY_A, found.names[at], None, entry))
        else:
            titles.append(Listed(Held.ONLY_B, None, found.names[at], entry, found.packed.get(at)))
    titles.sort(key=lambda listed: fold(f"{listed.entry.author} {listed.entry.title}"))
    return Comparison(titles, (unclassed_a, unclassed_b))
