from pathlib import Path

from ils.catalogue.exporting import export_records
from ils.cli.invocation import Run
from ils.cli.output import warn
from ils.core.i18n import ngettext


def command(
    *,
    output: Path,
    format: str | None = None,  # noqa: A002
    flavour: str | None = None,
    copies: bool = False,
    query: str | None = None,
    by: str | None = None,
    library: str | None = None,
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
    """
    done = run.operate(
        export_records,
        file=output,
        format=format,
        flavour=flavour,
        copies=copies,
        query=query,
        by=by,
        library=library,
    )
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
