from dataclasses import dataclass
from typing import Self

from ils.core.i18n import N_
from ils.core.kinds import Whole
from ils.core.settings import Setting
from ils.core.work import Work
from ils.quality.matching import scoring

REVIEW_FROM = Setting(
    "duplicate_review_score",
    Whole(50, 100),
    scoring.REVIEW,
    N_("Score from which duplicates are reviewed"),
    N_("Pairs of records that score less are left alone."),
)
SURE_FROM = Setting(
    "duplicate_sure_score",
    Whole(50, 101),
    scoring.SURE,
    N_("Score from which duplicates are sure"),
    N_("These may be merged, or matched on import, without a person looking at each. 101 means never."),
)
OVERLAP_FROM = Setting(
    "overlap_score",
    Whole(50, 100),
    50,
    N_("Score from which an edition is in both collections"),
    N_("Lower than for duplicates: nothing is merged, and a missed match may lead to a needless purchase."),
)
EARLY_BEFORE = Setting(
    "early_books_before",
    Whole(0, 4000),
    1821,
    N_("Year before which books are early"),
    N_("Early books are never merged without a person, since their copies differ."),
)


@dataclass(frozen=True)
class Thresholds:
    review: int = REVIEW_FROM.default
    sure: int = SURE_FROM.default
    early_before: int = EARLY_BEFORE.default

    @classmethod
    def of(cls, work: Work) -> Self:
        review = REVIEW_FROM.get(work)
        return cls(review, max(SURE_FROM.get(work), review), EARLY_BEFORE.get(work))

    def is_early(self, *years: int | None) -> bool:
        return any(year is not None and year < self.early_before for year in years)

    def is_sure(self, score: int, *years: int | None) -> bool:
        """Whether records of these years may be taken for one without a person."""
        return score >= self.sure and not self.is_early(*years)
