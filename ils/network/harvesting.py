"""Harvesting the partners: corrections to what was copied from them, and everything of a reference base's members."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import exists, or_, select

from ils.catalogue.levels import IMPORTED
from ils.catalogue.origins import agency
from ils.core.bulk import batched
from ils.core.errors import Refused
from ils.core.i18n import _, ngettext
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.detect import is_deleted
from ils.marc.record import Record as MarcRecord
from ils.network.calls import NoAnswer
from ils.network.following import Effect, Intake, file_of, follow, take_correction
from ils.network.identity import former_numbers, number_of, shareable
from ils.network.keepers import KEEPERS
from ils.network.members import Holders, has_become_another, let_go
from ils.network.oai.client import Harvested, Repository
from ils.network.partners import PartnerRef, line_to
from schema.network import CopiedRecord, Installation
from schema.terms.catalogue import CatalogueFile
from schema.terms.network import Standing

SECONDS_FOR_A_PAGE = 300
TO_BE_HARVESTED = select(Installation.id).where(
    Installation.oai_url != "",
    or_(Installation.standing == Standing.MEMBER, exists().where(CopiedRecord.installation_id == Installation.id)),
)


@dataclass(frozen=True)
class Harvest:
    partner: str
    name: str
    problem: str
    added: int = 0
    corrected: int = 0
    to_review: int = 0
    removed: int = 0
    unchanged: int = 0
    unreadable: int = 0


@dataclass(frozen=True)
class Harvests:
    harvests: tuple[Harvest, ...]


@dataclass(frozen=True)
class _Arrived:
    identifier: str
    file: CatalogueFile
    whole: MarcRecord
    public: MarcRecord


class _Harvester:
    """Each page is settled before the next is asked for, and settling one twice changes nothing."""

    def __init__(self, work: Work, source: Installation) -> None:
        self._work, self._id, self._is_member = work, source.id, source.standing is Standing.MEMBER
        self.intake = Intake(work, source, _("Harvest of {name}", name=source.name), IMPORTED)
        self.effects = Counter[Effect]()

    @property
    def _source(self) -> Installation:
        if source := self._work.db.get(Installation, self._id):
            return source
        raise NoAnswer(_("It has been removed."))

    def take(self, page: list[Harvested]) -> None:
        gone, arrived = [], []
        for entry in {entry.identifier: entry for entry in page}.values():
            if entry.deleted or (entry.marc and is_deleted(entry.marc)):
                gone.append(entry.identifier)
            elif entry.marc and (file := file_of(entry.marc)):
                arrived.append(_Arrived(entry.identifier, file, entry.marc, shareable(entry.marc)))
            else:
                self.effects[Effect.UNREADABLE] += 1
        if not self._is_member:
            arrived = [each for each, copied in self._with_copies(arrived) if copied]
            gone = [identifier for identifier in gone if self._identified(identifier)]
        if not (gone or arrived):
            return
        with self._work.batch():
            new = self._correct(arrived)
            for identifier in gone:
                self._withdraw(identifier)
        if new:
            self._add(new)

    def _with_copies(self, arrivals: list[_Arrived]) -> list[tuple[_Arrived, CopiedRecord | None]]:
        """A copy of a record that was merged away follows the survivor."""
        code, names = self._source.code, []
        for each in arrivals:
            former = [] if self._is_member else former_numbers(each.public, agency(each.public) or code)
            names.append([(each.file, number) for number in (number_of(each.public), *former)])
        own = select(CopiedRecord).filter_by(installation_id=self._id).where(CopiedRecord.file.in_(CatalogueFile))
        held = {
            (row.file, row.number): row
            for some in batched({number for known_as in names for _file, number in known_as})
            for row in self._work.db.scalars(own.where(CopiedRecord.number.in_(some)))
        }
        copies = (next((held[name] for name in known_as if name in held), None) for known_as in names)
        return list(zip(arrivals, copies, strict=True))

    def _identified(self, identifier: str) -> list[CopiedRecord]:
        """One that has never been harvested is known by its number, in which identifiers usually end."""
        by_number = (CopiedRecord.identifier == "") & (CopiedRecord.number == re.split("[:/]", identifier)[-1])
        own = select(CopiedRecord).filter_by(installation_id=self._id).where(CopiedRecord.file.in_(CatalogueFile))
        found = self._work.db.scalars(own.filter_by(identifier=identifier)).all() if identifier else []
        return list(found or self._work.db.scalars(own.where(by_number)))

    def _correct(self, arrivals: list[_Arrived]) -> list[_Arrived]:
        """Gives those that are not here yet."""
        new, holders = [], Holders(self._work, self._source)
        for arrived, copied in self._with_copies(arrivals):
            if copied and self._is_member and has_become_another(copied, arrived.public):
                let_go(self._work, copied)
                copied = None
            if copied is None:
                new += [arrived] if self._is_member else []
                continue
            copied.number, copied.identifier = number_of(arrived.public), arrived.identifier
            self.effects[take_correction(self._work, copied, arrived.public)] += 1
            if arrived.file is CatalogueFile.TITLES and self._is_member:
                holders.note(copied, arrived.whole)
        return new

    def _has_form(self, arrived: _Arrived) -> bool:
        return KEEPERS[arrived.file].same(self._work, arrived.public) is not None

    def _withdraw(self, identifier: str) -> None:
        for copied in self._identified(identifier):
            if self._is_member:
                let_go(self._work, copied)
                self.effects[Effect.REMOVED] += 1
            elif not copied.withdrawn:
                copied.withdrawn, copied.offered, copied.disputed_at = True, None, self._work.now
                self.effects[Effect.DISPUTED] += 1

    def _loaded(self, new: list[_Arrived]) -> Iterator[tuple[_Arrived, int | None]]:
        """A caption that the base has already keeps its words."""
        kept = [each.file is CatalogueFile.SUBJECTS and self._has_form(each) for each in new]
        numbers = iter(self.intake.take([each.public for each, known in zip(new, kept, strict=True) if not known]))
        return ((each, None if known else next(numbers)) for each, known in zip(new, kept, strict=True))

    def _add(self, new: list[_Arrived]) -> None:
        work, loaded = self._work, self._loaded(new)
        with work.batch():
            holders = Holders(work, source := self._source)
            for arrived, record in loaded:
                if (number := record or KEEPERS[arrived.file].same(work, arrived.public)) is None:
                    self.effects[Effect.UNREADABLE] += 1
                    continue
                copied = follow(work, source, arrived.file, arrived.public, number)
                copied.identifier = arrived.identifier
                self.effects[Effect.ADDED] += 1
                if record:
                    holders.note(copied, arrived.whole)


def _harvest(work: Work, source: Installation, afresh: bool) -> Harvest:
    number, code, name, since = source.id, source.code, source.name, None if afresh else source.harvested_at
    line, harvester = line_to(work, source, source.oai_url, SECONDS_FOR_A_PAGE), _Harvester(work, source)
    read, problem, began = 0, "", None
    try:
        work.progress(name)
        repository = Repository(line)
        for page in repository.pages(since):
            harvester.take(page)
            read += len(page)
            work.progress(ngettext("{name}: {count} record read", "{name}: {count} records read", read, name=name))
        began = repository.now
    except NoAnswer as failure:
        problem = failure.message
    harvester.intake.finish()
    with work.batch():
        if row := work.db.get(Installation, number):
            row.harvested_at, row.harvest_problem = began or row.harvested_at, problem
    return Harvest(code, name, problem, **{str(effect): count for effect, count in harvester.effects.items()})


@transaction("partner.harvest", Access.BATCHES)
def harvest_partners(work: Work, partner: PartnerRef | None = None, afresh: bool = False) -> Harvests:
    """Fetch what has changed at the partners.

    One that fails does not stop the rest, and its next harvest starts from the same day. `afresh` asks for
    everything again.
    """
    if partner and not partner.oai_url:
        raise Refused(_("{name} has no OAI-PMH address to be harvested at.", name=partner.name), argument="partner")
    numbers = [partner.id] if partner else work.db.scalars(TO_BE_HARVESTED.order_by(Installation.id)).all()
    sources = (work.db.get(Installation, number) for number in numbers)
    return Harvests(tuple(_harvest(work, source, afresh) for source in sources if source))
