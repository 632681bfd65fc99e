from pathlib import Path

from ils.catalogue.authors.exporting import export_headings
from ils.catalogue.exporting import export_records
from ils.cli.invocation import Run
from ils.cli.output import warn
from ils.core.errors import Invalid
from ils.core.i18n import _, ngettext


def command(
    *,
    output: Path,
    format: str | None = None,  # noqa: A002
    flavour: str | None = None,
    copies: bool = False,
    query: str | None = None,
    by: str | None = None,
    library: str | None = None,
    authorities: bool = False,
    run: Run,
) -> None:
    """Write the bibliographic records to a file.

    Args:
        output: The file to write.
        format: marcxml, iso2709, json, mrk, csv, ris or bibtex; by default as the file's name suggests.
        flavour: marc21 or unimarc, to convert the core fields of records in the other one.
        copies: Write today's copies too, as 952 or 995.
        query: Only the records that this search finds.
        by: What the query is, as for "ils search".
        library: Only the titles that this library holds.
        authorities: Write the author file as authority records instead.
    """
    if authorities and (copies or query or library):
        raise Invalid(_("--authorities writes the whole author file; it takes no query, library or copies."))
    if authorities:
        done = run.operate(export_headings, file=output, format=format, flavour=flavour)
    else:
        chosen = {"copies": copies, "query": query, "by": by, "library": library}
        done = run.operate(export_records, file=output, format=format, flavour=flavour, **chosen)
    for skipped in done.skipped:
        warn(skipped)
    run.answer(
        done,
        lambda: ngettext(
            "{count} record written to {file}.",
            "{count} records written to {file}.",
            done.written,
            file=output,
        ),
    )
