"""From findings to a score out of 100."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ils.quality.matching.compare import findings
from ils.quality.matching.findings import Finding
from ils.quality.matching.profile import Profile
from ils.quality.matching.weights import POINTS, START
from ils.quality.matching.wording import likeness

REVIEW, SURE = 70, 90
POINTS_TO_BE_SURE = 30
"""Points are tenths of the log of the odds: 0 is an even chance and scores 70; 30 is 20 to 1 and scores 90."""

DECISIVE = frozenset(
    {Finding.PART_OTHER, Finding.TITLE_NUMBER, Finding.EDITION_OTHER, Finding.CARRIER_OTHER, Finding.MEDIUM_OTHER}
    | {Finding.LANGUAGE_OTHER, Finding.EVENT_OTHER_DAY, Finding.EVENT_OTHER_PLACE}
)
"""Any of these makes two records different, however alike the rest."""
DOUBTFUL = frozenset(
    {Finding.TITLE_LONGER, Finding.TITLE_MUCH_LONGER, Finding.TITLE_WORD, Finding.TITLE_OTHER, Finding.PART_ONE}
    | {Finding.SUBTITLE_WORD, Finding.SUBTITLE_OTHER, Finding.AUTHOR_OTHER, Finding.CONTRIBUTOR_OTHER}
    | {Finding.DATE_STUB, Finding.DATE_NEAR, Finding.DATE_OTHER, Finding.PUBLISHER_OTHER, Finding.EDITION_ONE}
    | {Finding.EXTENT_OTHER, Finding.EXTENT_SET, Finding.NUMBER_OTHER, Finding.SERIES_OTHER_NUMBER}
    | {Finding.LANGUAGE_CODE, Finding.NATURE_OTHER}
)
"""With any of these a pair is never sure: a wrong merge is worse than a duplicate."""
MOST_IF_DECISIVE = 40


class Verdict(NamedTuple):
    score: int
    findings: tuple[Finding, ...]


def score_of(found: Iterable[Finding]) -> int:
    found = set(found)
    points = START + sum(POINTS[finding] for finding in found)
    if points < 0:
        score = int(2 * REVIEW / (1 + math.exp(-points / 10)))
    else:
        score = round(100 - (100 - REVIEW) * ((100 - SURE) / (100 - REVIEW)) ** (points / POINTS_TO_BE_SURE))
    return min(score, MOST_IF_DECISIVE if found & DECISIVE else SURE - 1 if found & DOUBTFUL else 100)


def judge(a: Profile, b: Profile) -> Verdict:
    return _verdict(findings(a, b))


@lru_cache(maxsize=1 << 16)
def _verdict(found: tuple[Finding, ...]) -> Verdict:
    """Most pairs have the findings of an earlier one, and share them."""
    return Verdict(score_of(found), found)


def are_worth_judging(a: Profile, b: Profile) -> bool:
    """A quick look, which spares most pairs of a block the whole comparison."""
    if (a.numbers or a.marks) and not {*a.numbers, *a.marks}.isdisjoint((*b.numbers, *b.marks)):
        return True
    years_apart = a.year and b.year and abs(a.year - b.year) > 1
    if years_apart and a.pages != b.pages and a.year not in b.other_years and b.year not in a.other_years:
        return False
    ours, theirs = a.title.whole, b.title.whole
    length = min(len(ours), len(theirs), 40)
    if likeness(ours[:length], theirs[:length]) >= 65 or a.title.opening in theirs or b.title.opening in ours:
        return bool(length)
    return a.title.proper in b.other_titles or b.title.proper in a.other_titles
