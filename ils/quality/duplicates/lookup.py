"""The likely duplicates of a record that is not in the catalogue yet, found through the catalogue's indexes."""

from collections.abc import Iterator
from itertools import accumulate

from sqlalchemy import Select, or_, select

from ils.catalogue.derived import Derived
from ils.catalogue.duplicates import MATCHERS
from ils.catalogue.loading.twins import TWIN_FINDERS, Twin
from ils.core.bulk import begins
from ils.core.i18n import _
from ils.core.work import Work
from ils.quality.matching.pairing import likely_pairs
from ils.quality.matching.profile import Profile, profile_of
from ils.quality.matching.scoring import Verdict, judge
from ils.quality.settings import REVIEW_FROM, Thresholds
from ils.quality.sources import from_catalogue
from ils.search.keys import heading_filing
from schema.authors import Contribution, Heading
from schema.catalogue import FilingTitle, Record, StandardNumber
from schema.terms.catalogue import TitleKind

MOST_OF_EACH_KEY = 15


def _candidates(record: Derived, profile: Profile) -> Iterator[Select[int]]:
    year, names = profile.year, record.summary.names
    records = select(Record.id)
    if profile.numbers:
        yield records.join(StandardNumber).where(StandardNumber.number.in_(profile.numbers))
    if year:
        records = records.where(or_(Record.year.between(year - 1, year + 1), Record.year.is_(None)))
        records = records.order_by(Record.year.is_distinct_from(year))
    if filing := record.titles[0].filing:
        # The title held may be longer than this one, or stop at any of its words.
        shorter = list(accumulate(filing.split(), "{} {}".format))
        alike = or_(begins(FilingTitle.filing, filing[:20]), FilingTitle.filing.in_(shorter))
        titled = records.join(FilingTitle).where(alike, FilingTitle.kind != TitleKind.SERIES)
        yield titled.order_by(Record.filing != filing, Record.author != (names[0].text if names else ""))
    if names and (surname := heading_filing(names[0].text.partition(",")[0])):
        named = select(Contribution.record_id).join(Heading).where(begins(Heading.filing, surname))
        yield records.where(Record.id.in_(named)).order_by(Record.filing != filing)


def likely_duplicates(work: Work, record: Derived, least: int) -> list[tuple[int, Profile, Verdict]]:
    """The best first."""
    profile = profile_of(record.marc, record.summary)
    queries = (query.order_by(Record.id).limit(MOST_OF_EACH_KEY) for query in _candidates(record, profile))
    numbers = sorted({number for query in queries for number in work.db.scalars(query)})
    held = [(int(number), profile_of(marc, summary)) for number, marc, summary in from_catalogue(work, numbers)]
    judged = [(number, other, judge(profile, other)) for number, other in held]
    return sorted((each for each in judged if each[2].score >= least), key=lambda each: -each[2].score)


def _twins(work: Work, records: list[Derived]) -> list[Twin | None]:
    """In the catalogue, or else earlier among these same records."""
    thresholds = Thresholds.of(work)
    twins: list[Twin | None] = []
    profiles = [profile_of(record.marc, record.summary) for record in records]
    for record, profile in zip(records, profiles, strict=True):
        found = [
            Twin(verdict.score, thresholds.is_sure(verdict.score, profile.year, other.year), record=number)
            for number, other, verdict in likely_duplicates(work, record, thresholds.review)
        ]
        twins.append(found[0] if found else None)
    for a, b, score, _findings in likely_pairs(profiles, thresholds.sure):
        if not ((twin := twins[b]) and twin.sure) and thresholds.is_sure(score, profiles[a].year, profiles[b].year):
            twins[b] = Twin(score, True, earlier=a)
    return twins


def _for_the_editor(work: Work, record: Derived) -> list[tuple[int, str]]:
    likely = likely_duplicates(work, record, REVIEW_FROM.get(work))
    return [(number, _("Same edition, score {score}", score=verdict.score)) for number, _profile, verdict in likely]


MATCHERS.add("duplicates", _for_the_editor)
TWIN_FINDERS.add("duplicates", _twins)
