"""A title's description, set out for a reader."""

from textual.content import Content

from ils.catalogue.showing import TitleView
from ils.catalogue.standing import CopyLine
from ils.core.codes import country_name, language_name
from ils.core.i18n import _, ngettext
from ils.marc.record import SUBFIELD_MARK
from schema.terms.catalogue import Genre
from schema.terms.holdings import LoanStatus
from screens.widgets.facts import Fact
from screens.widgets.text import GOOD, QUIET, STRONG, WARNING, joined, lines, text, worded

PLACES_AT_A_GLANCE = 3


def standing_of(copy: CopyLine) -> Content:
    if copy.status is LoanStatus.AVAILABLE:
        return text("● " + (_("On shelf") if copy.for_loan else _("On shelf, not for loan")), GOOD)
    until = _("Due {day}", day=worded(copy.due)) if copy.due else ""
    return text(f"○ {until or worded(copy.status)}", WARNING)


def place_of(copy: CopyLine) -> Content:
    return joined(copy.library_name, copy.section, copy.location, between=", ")


def _copies_together(copies: list[CopyLine]) -> Content:
    first = copies[0]
    several = f"×{len(copies)}" if len(copies) > 1 else first.volume
    return joined(standing_of(first), text(first.shelfmark, STRONG), place_of(first), several, first.holdings)


def where_to_find(title: TitleView) -> Content:
    """The first thing that a reader wants to know."""
    alike: dict[tuple[str, ...], list[CopyLine]] = {}
    for copy in sorted(title.copies, key=lambda copy: copy.status is not LoanStatus.AVAILABLE):
        standing = (standing_of(copy).plain, copy.shelfmark, place_of(copy).plain, copy.holdings)
        alike.setdefault(standing, []).append(copy)
    groups = list(alike.values())
    shown = [_copies_together(group) for group in groups[:PLACES_AT_A_GLANCE]]
    if more := sum(map(len, groups[PLACES_AT_A_GLANCE:])):
        shown.append(text(ngettext("and {count} more copy", "and {count} more copies", more), QUIET))
    shown += [joined(text(f"○ {worded(order.state)}", WARNING), order.library_name) for order in title.orders[:2]]
    if title.elsewhere:
        shown.append(text(_("By interlibrary loan from {libraries}", libraries=worded(title.elsewhere)), QUIET))
    return lines(shown) if shown or title.online else text(_("The library has no copy."), QUIET)


def particulars(title: TitleView) -> list[Fact]:
    kind = joined(title.nature, "" if title.genre is Genre.TEXT else title.genre, title.frequency)
    spoken = joined(title.language and language_name(title.language), title.country and country_name(title.country))
    return [
        (_("Published"), title.imprint),
        (_("Description"), joined(kind, title.extent, spoken)),
        *title.numbers,
        *((_("Online"), joined(label, address, between=": ")) for label, address in title.online),
        *((_("Note"), note) for note in title.notes),
        (_("Other editions"), title.editions or ""),
        *(
            (_("Merged"), _("“{title}” was merged into this record on {day}.", title=was, day=worded(day)))
            for _number, was, day in title.merged
        ),
    ]


def overview(title: TitleView) -> list[Fact]:
    """For the pane beside a list of results."""
    heading = [
        ("", text(title.title, STRONG)),
        ("", text(title.responsibility or title.author, QUIET)),
        ("", " "),
    ]
    leads = [(lead.label, lead.text) for lead in title.leads]
    return [*heading, ("", where_to_find(title)), ("", " "), *leads, *particulars(title)]


def marc_lines(title: TitleView) -> list[Fact]:
    def field(data: str) -> Content:
        indicators, *subfields = data.split(SUBFIELD_MARK)
        if not subfields:
            return text(data)
        marked = (text(f"${part[:1]} ", "$accent") + text(part[1:]) for part in subfields)
        return joined(text(indicators.replace(" ", "_"), QUIET), *marked, between=" ")

    return [
        ("", text(title.flavour, STRONG)),
        ("LDR", title.leader),
        *((tag, field(data)) for tag, data in title.fields),
    ]
