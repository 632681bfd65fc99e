"""Searching any run of records for duplicates."""

from collections.abc import Iterable
from dataclasses import dataclass

from ils.core.i18n import _
from ils.core.work import Watcher
from ils.quality.matching.findings import Finding
from ils.quality.matching.pairing import likely_pairs
from ils.quality.matching.profile import profile_of
from ils.quality.settings import Thresholds
from ils.quality.sources import Described, advancing


@dataclass(frozen=True, slots=True)
class ScoredPair:
    a: int | str
    b: int | str
    score: int
    sure: bool
    title: str
    reasons: tuple[Finding, ...]


@dataclass(frozen=True)
class Scan:
    records: int
    pairs: tuple[ScoredPair, ...]
    """The best first."""


def scan(records: Iterable[Described], thresholds: Thresholds, watcher: Watcher | None = None) -> Scan:
    names, titles, profiles = [], [], []
    for name, marc, summary in records:
        names.append(name)
        titles.append(summary.title.text[:100])
        profiles.append(profile_of(marc, summary))
    found = likely_pairs(profiles, thresholds.review, advance=advancing(watcher, _("Comparing records")))
    pairs = (
        ScoredPair(
            names[a], names[b], score, thresholds.is_sure(score, profiles[a].year, profiles[b].year), titles[a], reasons
        )
        for a, b, score, reasons in found
    )
    return Scan(len(names), tuple(pairs))
