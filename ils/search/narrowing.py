"""The ways in which a set can be narrowed, with the number of records that each would leave."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Integer, func, literal_column, select

from ils.core.codes import country_name, language_name
from ils.core.i18n import N_, _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.search.request import Search
from ils.search.searching import SearchRef, Sets
from ils.search.sets import IN_STOCK, ON_THE_SHELF, Finder
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner

MOST_OPTIONS = 30


@dataclass(frozen=True)
class Option:
    label: str
    count: int
    search: Search


@dataclass(frozen=True)
class Facet:
    name: str
    label: str
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Narrowings:
    facets: tuple[Facet, ...]


@transaction("catalogue.narrow", Access.READ, replicable=True)
def narrow_search(work: Work, search: SearchRef, sets: Sets = ()) -> Narrowings:
    """Count a search's records by availability, library, language, decade, nature and country."""
    ids = Finder(work.db, sets, estimating=True).find(search)[0].ids(work.db)
    ten = literal_column("10", Integer)
    codes = (Record.language, Record.country, Record.nature, Record.year // ten * ten)
    tallies: list[Counter[Any]] = [Counter() for _code in codes]
    for *values, count in work.db.execute(select(*codes, func.count()).where(Record.id.in_(ids)).group_by(*codes)):
        for tally, value in zip(tallies, values, strict=True):
            tally[value] += count
    languages, countries, natures, decades = tallies

    titles = select(func.count(Item.record_id.distinct())).where(Item.record_id.in_(ids))
    by_library = titles.add_columns(Partner.code, Partner.name).join(Item.library).where(IN_STOCK)
    libraries = work.db.execute(by_library.group_by(Partner.id).order_by(Partner.id)).all()
    if search.library:
        titles = titles.join(Item.library).where(Partner.code == search.library)
    on_the_shelf = work.db.scalar(titles.where(ON_THE_SHELF)) or 0

    def coded(field: str, tally: Counter[Any], label: Callable[[Any], str]) -> list[Option]:
        return [Option(label(code), n, replace(search, **{field: code})) for code, n in tally.most_common() if code]

    def decade(first: int) -> Option:
        start, end = max(first, search.year_from or 0), min(first + 9, search.year_to or first + 9)
        return Option(f"{start}–{end}", decades[first], replace(search, year_from=start, year_to=end))

    facets = {
        ("available", N_("Availability")): [Option(_("On the shelf"), on_the_shelf, replace(search, available=True))],
        ("library", N_("Library")): [
            Option(name, n, replace(search, library=code or "")) for n, code, name in libraries
        ],
        ("language", N_("Language")): coded("language", languages, language_name),
        ("years", N_("Years")): [decade(first) for first in sorted(filter(None, decades), reverse=True)],
        ("nature", N_("Nature")): coded("nature", natures, lambda nature: _(nature.label)),
        ("country", N_("Country")): coded("country", countries, country_name),
    }
    return Narrowings(
        tuple(
            Facet(name, _(label), offered[:MOST_OPTIONS])
            for (name, label), options in facets.items()
            if (offered := tuple(option for option in options if option.count))
        )
    )
