"""What the lines of a report can stand for, and what each line is called."""

from collections.abc import Collection, Hashable
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Select, select

from ils.core.bulk import batched
from ils.core.days import show_day
from ils.core.errors import Invalid
from ils.core.i18n import N_, _, language
from ils.core.work import Work
from schema.catalogue import Record
from schema.holdings import Section
from schema.people import Partner, Staff
from schema.quality import Campaign
from schema.terms import Term

MOST_STEPS = 1000


class By(Term):
    MONTH = "month", N_("Month")
    DAY = "day", N_("Day")
    YEAR = "year", N_("Year")
    WEEKDAY = "weekday", N_("Day of the week")
    LIBRARY = "library", N_("Library")
    SECTION = "section", N_("Section")
    CATEGORY = "category", N_("Category of reader")
    ITEM_TYPE = "item_type", N_("Type of copy")
    KIND = "kind", N_("Kind")
    TITLE = "title", N_("Title")
    SUPPLIER = "supplier", N_("Supplier")
    LENDER = "lender", N_("Lender")
    BORROWER = "borrower", N_("Borrower")
    PERSON = "person", N_("Person")
    CAMPAIGN = "campaign", N_("Campaign")


BY_TIME = (By.MONTH, By.DAY, By.YEAR, By.WEEKDAY)
_NAMELESS = {By.SECTION: N_("No section"), By.PERSON: N_("The operator"), By.CAMPAIGN: N_("No campaign")}
_PARTNERS = select(Partner.id, Partner.code, Partner.name)
_NAMES: dict[By, Select[*tuple[Any, ...]]] = {
    By.LIBRARY: _PARTNERS,
    By.LENDER: _PARTNERS,
    By.BORROWER: _PARTNERS,
    By.SUPPLIER: select(Partner.id, Partner.id, Partner.name),
    By.PERSON: select(Staff.id, Staff.initials, Staff.name),
    By.CAMPAIGN: select(Campaign.id, Campaign.id, Campaign.name),
    By.TITLE: select(Record.id, Record.id, Record.title),
}


class Name(NamedTuple):
    key: str
    """For scripts: the same in every language."""
    label: str


def step_of(by: By, when: Any) -> date | int:
    """The month, day, year or day of the week in which a day or a moment lies."""
    day: date = when.astimezone().date() if isinstance(when, datetime) else when
    if by is By.WEEKDAY:
        return day.weekday()
    return day if by is By.DAY else date(day.year, day.month if by is By.MONTH else 1, 1)


def steps(by: By, since: date, until: date) -> dict[Hashable, Name]:
    """Every line of a report by time, so that a month in which nothing happened is seen."""
    from babel import Locale

    locale = Locale.parse(str(language()))
    if by is By.WEEKDAY:
        days = locale.days["stand-alone"]["wide"]
        return {weekday: Name(str(weekday + 1), days[weekday].capitalize()) for weekday in range(7)}
    found: dict[Hashable, Name] = {}
    months = locale.months["stand-alone"]["abbreviated"]
    day = since
    while day <= until:
        if len(found) == MOST_STEPS:
            message = _("That makes more than {most} lines. Shorten the period, or group by year.", most=MOST_STEPS)
            raise Invalid(message, argument="since")
        if by is By.DAY:
            name, following = Name(day.isoformat(), show_day(day)), day + timedelta(1)
        elif by is By.MONTH:
            name = Name(f"{day:%Y-%m}", f"{months[day.month]} {day.year}")
            following = (day.replace(day=1) + timedelta(31)).replace(day=1)
        else:
            name, following = Name(str(day.year), str(day.year)), date(day.year + 1, 1, 1)
        found[step_of(by, day)], day = name, following
    return found


def names(work: Work, by: By, keys: Collection[Hashable]) -> dict[Hashable, Name]:
    """For the lines of a report that is not by time. A key is a row's id, a term or a text."""
    found: dict[Hashable, Name] = {None: Name("", _(_NAMELESS.get(by, N_("Not stated"))))}
    given = [key for key in keys if key is not None]
    if by is By.SECTION:
        return found | _sections(work, given)
    if by not in _NAMES:
        return found | {key: Name(str(key), _(key.label) if isinstance(key, Term) else str(key)) for key in given}
    for some in batched(given):
        rows = work.db.execute(_NAMES[by].where(_NAMES[by].selected_columns[0].in_(some)))
        found |= {number: Name(str(code or number), name) for number, code, name in rows}
    return found


def _sections(work: Work, numbers: Collection[Hashable]) -> dict[Hashable, Name]:
    """With their libraries' codes, where several libraries are shown together."""
    query = select(Section.id, Partner.code, Section.code, Section.name).join(Section.library)
    rows = [row for row in work.db.execute(query) if row[0] in numbers]
    several = len({library for _id, library, _code, _name in rows}) > 1
    return {
        number: Name(f"{library}/{code}", f"{name} ({library})" if several else name)
        for number, library, code, name in rows
    }
