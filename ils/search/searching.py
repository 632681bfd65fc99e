"""Searching the catalogue."""

import json
from dataclasses import dataclass, replace
from typing import Annotated

from ils.core.code_lists import Country, Language
from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.core.kinds import Kind, Line, Year
from ils.core.refs import AnyLibraryRef
from ils.core.results import Limit, plain
from ils.core.transactions import Access, declared, transaction
from ils.core.work import Work
from ils.search.lines import TitleLine, title_lines
from ils.search.readings import is_by_words
from ils.search.request import By, Search
from ils.search.selection import Order
from ils.search.sets import Estimate, Finder, is_combination
from ils.search.spelling import corrections
from schema.terms.catalogue import Nature

MOST_SETS = 999
_LONGEST_JSON = 100_000


class Searches(Kind[Search]):
    """A `Search` as an earlier result gave it: the object itself, or its JSON."""

    hint = N_("the “search” of an earlier result, as JSON")

    def parse(self, work: Work, given: object) -> Search:
        fields = plain(given) if isinstance(given, Search) else _decoded(given)
        if not isinstance(fields, dict) or not fields.keys() <= Search.__dataclass_fields__.keys():
            raise Invalid(_("That is not the “search” of an earlier result."))
        parameters = declared(search_catalogue).parameters
        values = {name: parameters[name].parse(work, value) for name, value in fields.items()}
        library = values.pop("library", None)
        return Search(**values, library=library.code if library else "")


class EarlierSets(Kind[tuple[Search, ...]]):
    hint = N_("the “search” of each earlier result, as a JSON list")

    def parse(self, work: Work, given: object) -> tuple[Search, ...]:
        listed = _decoded(given)
        if not isinstance(listed, list | tuple) or len(listed) > MOST_SETS:
            raise Invalid(_("Give a list of at most {most} earlier searches.", most=MOST_SETS))
        return tuple(Searches().parse(work, search) for search in listed)


def _decoded(given: object) -> object:
    try:
        return json.loads(given[:_LONGEST_JSON]) if isinstance(given, str) else given
    except (ValueError, RecursionError):
        return None


SearchRef = Annotated[Search, Searches()]
Sets = Annotated[tuple[Search, ...], EarlierSets()]


@dataclass(frozen=True)
class Found:
    total: int
    records: tuple[TitleLine, ...]
    search: Search
    suggestion: str | None
    """A spelling that finds something, when this one does not."""
    estimated: bool


@transaction("catalogue.search", Access.READ, replicable=True)
def search_catalogue(
    work: Work,
    query: Line = "",
    by: By = By.ANY,
    exact: bool = False,
    partial: bool = False,
    language: Language = "",
    country: Country = "",
    nature: Nature | None = None,
    year_from: Year | None = None,
    year_to: Year | None = None,
    library: AnyLibraryRef | None = None,
    available: bool = False,
    sets: Sets = (),
    sort: Order = Order.RELEVANCE,
    fold: bool = False,
    estimate: bool = False,
    offset: int = 0,
    limit: Limit = 20,
) -> Found:
    """Search the catalogue.

    `exact` takes the query as a whole heading, title or number. `partial` says that the last word is
    still being typed. Given `sets`, a query such as `#1 not #2` combines them. `fold` gives one line
    for all the editions of a work. `estimate` accepts a rough total where counting would be slow.
    """
    holder = library.code or "" if library else ""
    search = Search(query, by, exact, partial, language, country, nature, year_from, year_to, holder, available)
    found, total = Finder(work.db, sets, estimating=estimate and not fold).find(search)
    if fold:
        from ils.search.editions import folded

        editions, total = folded(work.db, found, total, offset + limit, sort)
        lines = tuple(replace(line, editions=editions[line.id]) for line in title_lines(work.db, [*editions][offset:]))
    else:
        ids = found.first(work.db, min(offset + limit, total), sort, total)[offset:] if offset < total and limit else []
        lines = title_lines(work.db, ids)
    suggestion = None
    if not total and is_by_words(search) and not is_combination(query, sets):
        suggestion = _suggestion(work, search)
    return Found(int(total), lines, search, suggestion, isinstance(total, Estimate))


def _suggestion(work: Work, search: Search) -> str | None:
    def finds(other: Search) -> bool:
        return Finder(work.db, estimating=True).find(other)[1] > 0

    if finds(Search(search.query, search.by, partial=search.partial)):
        return None  # The words are right, and it is the narrowing that leaves nothing.
    spellings = corrections(work.db, search.query)
    return next((text for text in spellings if finds(replace(search, query=text))), None)
