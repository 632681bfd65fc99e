"""Searching the partners' catalogues, all at once, and taking the same edition found in several for one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

from sqlalchemy import select

from ils.catalogue.derived import derive
from ils.core.errors import Invalid, NotFound
from ils.core.folding import fold, words
from ils.core.i18n import N_, _
from ils.core.kinds import Text, Whole
from ils.core.settings import Setting
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.describe import describe
from ils.marc.detect import is_deleted
from ils.marc.record import Record as MarcRecord
from ils.network.calls import NoAnswer, at_once
from ils.network.following import copy_of, file_of
from ils.network.holdings import Holding, holdings_in
from ils.network.identity import number_of, shareable
from ils.network.keepers import KEEPERS
from ils.network.partners import PartnerRef, line_to
from ils.network.sru.client import retrieve
from ils.network.sru.dialects import MANNERS
from ils.quality.duplicates.lookup import likely_duplicates
from ils.quality.matching.profile import Profile, profile_of
from ils.quality.matching.scoring import are_worth_judging, judge
from ils.quality.settings import Thresholds
from ils.search.request import By
from schema.network import Installation
from schema.terms.catalogue import CatalogueFile, Flavour
from schema.terms.network import Standing

FROM_EACH = 25
PATIENCE = Setting(
    "partner_seconds",
    Whole(1, 120),
    10,
    N_("Seconds to wait for a partner"),
    N_("A partner's catalogue that has not answered a search by then is left out."),
)
Words = Annotated[str, Text(longest=500)]


@dataclass(frozen=True)
class Sighting:
    """One partner's record."""

    partner: str
    partner_name: str
    number: str
    flavour: Flavour
    fields: str
    holdings: tuple[Holding, ...]
    here: int | None
    """The record, heading or caption of ours that is the same."""
    rank: int

    @property
    def key(self) -> str:
        return f"{self.partner}:{self.number}"

    @property
    def marc(self) -> MarcRecord:
        return MarcRecord.unpack(self.fields, self.flavour)


@dataclass(frozen=True)
class Hit:
    id: str
    """The key of its first sighting."""
    is_title: bool
    title: str
    author: str
    year: int | None
    facts: tuple[tuple[str, str], ...]
    holdings: tuple[Holding, ...]
    here: int | None
    sightings: tuple[Sighting, ...]


@dataclass(frozen=True)
class Answer:
    partner: str
    name: str
    total: int = 0
    problem: str = ""


@dataclass(frozen=True)
class Elsewhere:
    hits: tuple[Hit, ...]
    answers: tuple[Answer, ...]


@dataclass(frozen=True)
class Searchable:
    partners: tuple[Answer, ...]


def _searchable(work: Work, file: CatalogueFile, copying: bool) -> list[Installation]:
    rows = select(Installation).where(Installation.searched, Installation.sru_url != "").order_by(Installation.id)
    return [
        row
        for row in work.db.scalars(rows)
        if MANNERS[row.dialect].database(file)
        and (row.standing is not Standing.SOURCE or (copying and work.actor.is_staff))
    ]


@transaction("partner.searchable", Access.READ)
def list_searchable(work: Work, among: CatalogueFile = CatalogueFile.TITLES, copying: bool = False) -> Searchable:
    """List the catalogues that a search would ask."""
    return Searchable(tuple(Answer(row.code, row.name) for row in _searchable(work, among, copying)))


def twin_here(work: Work, marc: MarcRecord) -> int | None:
    """The record of ours that is sure to be the same edition."""
    thresholds, record = Thresholds.of(work), derive(marc)
    alike = likely_duplicates(work, record, thresholds.sure)
    return next((n for n, other, v in alike if thresholds.is_sure(v.score, record.summary.year, other.year)), None)


def _sighting(work: Work, source: Installation, file: CatalogueFile, marc: MarcRecord, rank: int) -> Sighting:
    public, is_title = shareable(marc), file is CatalogueFile.TITLES
    held = holdings_in(marc, source) if is_title and source.standing is not Standing.SOURCE else ()
    copied, keeper = copy_of(work, source, file, number_of(public)), KEEPERS[file]
    here = (
        getattr(copied, keeper.column) if copied else twin_here(work, public) if is_title else keeper.same(work, public)
    )
    return Sighting(source.code, source.name, number_of(public), marc.flavour, public.pack(), tuple(held), here, rank)


def _hit(file: CatalogueFile, sightings: Sequence[Sighting]) -> Hit:
    """A holding is told by the library itself and by its reference base; only the first knows of the shelf."""
    first, keeper = sightings[0], KEEPERS[file]
    told = sorted((each for seen in sightings for each in seen.holdings), key=lambda each: each.available is not None)
    holdings = tuple({(each.library, each.shelfmark, each.statement): each for each in told}.values())
    here = next((each.here for each in sightings if each.here), None)
    hit = Hit(
        first.key,
        file is CatalogueFile.TITLES,
        keeper.label(first.marc),
        "",
        None,
        tuple(keeper.facts(first.marc)),
        holdings,
        here,
        tuple(sightings),
    )
    if not hit.is_title:
        return hit
    summary = describe(first.marc)
    return replace(hit, author=summary.names[0].text if summary.names else "", year=summary.year)


def _are_one(a: Profile | str, b: Profile | str) -> bool:
    if isinstance(a, str) or isinstance(b, str):
        return a == b
    return are_worth_judging(a, b) and Thresholds().is_sure(judge(a, b).score, a.year, b.year)


def merged(file: CatalogueFile, sightings: Iterable[Sighting]) -> tuple[Hit, ...]:
    """Each partner's best first, then each one's second, and so on."""
    groups: list[tuple[Profile | str, list[Sighting]]] = []
    for sighting in sorted(sightings, key=lambda each: each.rank):
        marc = sighting.marc
        traits = profile_of(marc, describe(marc)) if file is CatalogueFile.TITLES else fold(KEEPERS[file].label(marc))
        others = (group for group in groups if all(each.partner != sighting.partner for each in group[1]))
        same = (
            members
            for own, members in others
            if (sighting.here and sighting.here == members[0].here) or _are_one(own, traits)
        )
        if (members := next(same, None)) is None:
            groups.append((traits, members := []))
        members.append(sighting)
    return tuple(_hit(file, members) for _traits, members in groups)


@transaction("partner.search", Access.READ)
def search_partners(
    work: Work,
    query: Words,
    by: By = By.ANY,
    among: CatalogueFile = CatalogueFile.TITLES,
    copying: bool = False,
    partner: tuple[PartnerRef, ...] = (),
) -> Elsewhere:
    """Search the partners' catalogues.

    One that fails or is slow is named, and the others' answers stand. `among` is titles, authors or subjects.
    `copying` adds the catalogues that only give records, and `partner` keeps to some.
    """
    if not words(query):
        raise Invalid(_("Type a word or a number to search for."), argument="query")
    asked = {row.id: row for row in _searchable(work, among, copying) if not partner or row in partner}
    seconds, calls = PATIENCE.get(work), {}
    for row in asked.values():
        manner, line = MANNERS[row.dialect], line_to(work, row, row.sru_url, seconds)
        calls[row.id] = partial(retrieve, line, manner, manner.database(among) or manner.titles, query, by, FROM_EACH)
    answers, sightings = [], list[Sighting]()
    for number, outcome in at_once(calls, seconds).items():
        row = asked[number]
        if isinstance(outcome, NoAnswer):
            answers.append(Answer(row.code, row.name, problem=outcome.message))
            continue
        answers.append(Answer(row.code, row.name, outcome.total))
        fit = (marc for marc in outcome.records if file_of(marc) is among and not is_deleted(marc))
        sightings += (_sighting(work, row, among, marc, rank) for rank, marc in enumerate(fit))
    return Elsewhere(merged(among, sightings), tuple(answers))


def found_again(
    work: Work, query: str, by: By, file: CatalogueFile, keys: Sequence[str], *, copying: bool
) -> list[Sighting]:
    """What enters the catalogue comes from the partner itself, never from a terminal."""
    codes = {key.partition(":")[0].upper() for key in keys}
    sources = tuple(work.db.scalars(select(Installation).where(Installation.code.in_(codes))))
    found = search_partners(work, query, by, file, copying, sources) if sources else Elsewhere((), ())
    seen = {sighting.key: sighting for hit in found.hits for sighting in hit.sightings}
    if sightings := [seen[key] for key in keys if key in seen]:
        return sightings
    for failed in (answer for answer in found.answers if answer.problem):
        raise NoAnswer(f"{failed.name}: {failed.problem}")
    raise NotFound(_("That search no longer finds it. Search again."), argument="found")
