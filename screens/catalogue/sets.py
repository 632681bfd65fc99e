"""The numbered sets of one sitting at the catalogue."""

from dataclasses import dataclass, fields

from ils.core.codes import country_name, language_name
from ils.core.i18n import _, ngettext
from ils.search.request import By, Search
from ils.search.searching import MOST_SETS, Found
from screens.widgets.text import worded


@dataclass(frozen=True)
class NumberedSet:
    number: int
    search: Search
    total: int
    estimated: bool


def arguments_of(search: Search) -> dict[str, object]:
    return {field.name: getattr(search, field.name) for field in fields(search)}


def widest(search: Search) -> Search:
    return Search(search.query, search.by, search.exact, search.partial)


def narrowing_in_words(search: Search) -> list[str]:
    years = f"{search.year_from or ''}–{search.year_to or ''}" if search.year_from or search.year_to else ""
    parts = (
        _("on the shelf") if search.available else "",
        search.library,
        search.language and language_name(search.language),
        search.country and country_name(search.country),
        worded(search.nature),
        years,
    )
    return list(filter(None, parts))


def in_words(search: Search) -> str:
    query = search.query or _("everything")
    asked = query if search.by is By.ANY or query.startswith("#") else f"{worded(search.by)}: {query}"
    return " · ".join([asked, *narrowing_in_words(search)])


def in_titles(total: int, *, estimated: bool) -> str:
    return "≈ " * estimated + ngettext("{count} title", "{count} titles", total)


class Sets:
    def __init__(self) -> None:
        self.made: list[NumberedSet] = []

    @property
    def searches(self) -> tuple[Search, ...]:
        return tuple(each.search for each in self.made)

    def number_of(self, search: Search) -> int | None:
        return next((each.number for each in self.made if each.search == search), None)

    def keep(self, found: Found) -> None:
        number = self.number_of(found.search) or len(self.made) + 1
        if number <= MOST_SETS:
            self.made[number - 1 : number] = [NumberedSet(number, found.search, found.total, found.estimated)]
