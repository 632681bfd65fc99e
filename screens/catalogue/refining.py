"""The dialogs that narrow, recall, combine and sort a search."""

from ils.core.i18n import N_, _
from ils.search.narrowing import narrow_search
from ils.search.request import Search
from ils.search.searching import search_catalogue
from ils.search.selection import Order
from screens.catalogue.sets import Sets, arguments_of, in_titles, in_words, narrowing_in_words, widest
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.rows import Divider
from screens.widgets.text import worded

_YEARS = (Ask("year_from", N_("From the year")), Ask("year_to", N_("To the year")))
_COMBINATIONS = {"and": N_("In both"), "or": N_("In either"), "not": N_("In the first only")}
RECENT_SETS_COMBINED = 3


async def narrow(screen: AnyShape, search: Search, sets: Sets) -> Search | None:
    options: list[Option[Search | str] | Divider] = []
    if narrowing_in_words(search):
        options.append(Option(widest(search), _("Lift the limits"), " · ".join(narrowing_in_words(search))))
    for facet in (await screen.perform(narrow_search, search=search, sets=sets.searches)).facets:
        options.append(Divider(facet.label))
        options += [Option(each.search, each.label, each.count, also=facet.label) for each in facet.options]
        if facet.name == "years":
            options.append(Option("years", _("Other years…"), also=facet.label))
    chosen = await screen.ask(Chooser(_("Narrow the search"), options))
    if not isinstance(chosen, str):
        return chosen
    given = arguments_of(search) | {"sets": sets.searches, "limit": 0}
    found = await screen.ask(
        Form(_("Years"), search_catalogue, _YEARS, given=given, values=search, action=N_("Narrow"))
    )
    return found.search if found else None


async def recall(screen: AnyShape, sets: Sets) -> Search | None:
    if not sets.made:
        screen.news.show(_("There are no sets yet. A search becomes one when you press Enter."))
        return None
    options: list[Option[Search] | Divider] = [
        Option(
            each.search,
            f"#{each.number}  {in_words(each.search)}",
            in_titles(each.total, estimated=each.estimated),
            codes=(str(each.number),),
        )
        for each in reversed(sets.made)
    ]
    *earlier, last = sets.made
    for other in earlier[::-1][:RECENT_SETS_COMBINED]:
        options.append(Divider(_("Combine #{first} and #{second}", first=other.number, second=last.number)))
        for word, meaning in _COMBINATIONS.items():
            query = f"#{other.number} {word} #{last.number}"
            options.append(Option(Search(query), query, _(meaning)))
    return await screen.ask(Chooser(_("Sets"), options))


async def choose_order(screen: AnyShape) -> Order | None:
    return await screen.ask(Chooser(_("Sort by"), [Option(order, worded(order)) for order in Order]))
