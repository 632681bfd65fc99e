from ils.cli.invocation import Run, WrongUsage
from ils.cli.output import table
from ils.core.errors import Invalid
from ils.core.i18n import _, ngettext
from ils.search.searching import Found, search_catalogue


def command(
    *query: str,
    by: str = "any",
    limit: int = 20,
    offset: int = 0,
    sort: str = "relevance",
    language: str | None = None,
    country: str | None = None,
    nature: str | None = None,
    year_from: int | None = None,
    year_to: int | None = None,
    library: str | None = None,
    available: bool = False,
    fold: bool = False,
    run: Run,
) -> None:
    """Search the catalogue.

    Args:
        query: Words, a name, a number or a key.
        by: any, title, title-key, author, class, subject, number, series or shelf.
        limit: How many records to show.
        offset: How many to pass over first.
        sort: relevance, newest, oldest, title or author.
        language: Only in this language.
        country: Only published in this country.
        nature: Only monograph, serial, series, article, collection or integrating.
        year_from: Only published in or after this year.
        year_to: Only published in or before this year.
        library: Only held by the library with this code.
        available: Only with a copy on the shelf.
        fold: One line for all the editions of a work.
    """
    if not query:
        raise WrongUsage(_("Say what to search for."))
    coded = {
        "language": language,
        "country": country,
        "nature": nature,
        "year_from": year_from,
        "year_to": year_to,
    }
    shown = {"limit": limit, "offset": offset, "sort": sort, "fold": fold}
    run.open_to_read()
    try:
        found = run.operate(
            search_catalogue,
            query=" ".join(query),
            by=by,
            library=library,
            available=available,
            **coded,
            **shown,
        )
    except Invalid as error:
        if error.argument in ("by", *shown):
            raise WrongUsage(error.message, argument=error.argument) from None
        raise
    run.answer(found, lambda: _listing(found))


def _listing(found: Found) -> str:
    if found.suggestion:
        return _("Nothing found. Did you mean “{words}”?", words=found.suggestion)
    rows = [(line.id, line.year or "", " / ".join(filter(None, (line.title, line.author)))) for line in found.records]
    return f"{ngettext('{count} title', '{count} titles', found.total)}\n{table(rows)}".rstrip()
