from pathlib import Path

from ils.catalogue.loading.importing import Loaded, import_records
from ils.cli.invocation import Run, WrongUsage
from ils.cli.output import warn
from ils.core.errors import Invalid
from ils.core.i18n import _

COUNTS = ("read", "added", "updated", "unchanged", "rejected", "deleted", "matched", "items", "warnings")
MOST_NOTES_PRINTED = 20


def command(
    *files: Path,
    library: str | None = None,
    source: str | None = None,
    dry_run: bool = False,
    copies: str | None = None,
    deletions: bool = False,
    match: bool = False,
    level: int | None = None,
    format: str | None = None,  # noqa: A002
    flavour: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    run: Run,
) -> None:
    """Load records and their copies from files.

    Args:
        files: ISO 2709, MARCXML, MARC-in-JSON, MarcEdit or Aleph files, gzipped or not; or CSV, XLSX, XLS or ODS.
        library: The code of the library that owns the copies.
        source: A name for where the records come from. A later load from it updates them.
        dry_run: Show what would happen, and change nothing.
        copies: Where the copies are, such as "949 barcode=i shelfmark=a"; or none.
        deletions: Delete the records that the source marks as deleted.
        match: Of a sure duplicate of a record that is here, only add the copies.
        level: The records' cataloguing level, 1 to 9; 1 unless given.
        format: iso2709, marcxml, json, mrk or aleph; detected unless given.
        flavour: marc21 or unimarc; detected unless given.
        encoding: Such as utf-8, marc-8, iso5426 or cp1251; detected unless given.
        date_order: dmy or mdy, for a spreadsheet whose days could be either.
    """
    if not files:
        raise WrongUsage(_("Name at least one file to import."))
    options = {"library": library, "source": source, "dry_run": dry_run, "copies": copies, "level": level}
    options |= {
        "match": match,
        "deletions": deletions,
        "format": format,
        "flavour": flavour,
        "encoding": encoding,
        "date_order": date_order,
    }
    loads, failures = list[Loaded](), list[str]()
    for file in files:
        try:
            loads.append(loaded := run.operate(import_records, file=file, **options))
        except Invalid as error:
            if error.argument in options:
                raise
            failures.append(error.message if str(file) in error.message else f"{file}: {error.message}")
        else:
            _report(loaded)
            if not loaded.readable:
                failures.append(f"{file}: {loaded.notes[0].message}")
    if not any(loaded.readable for loaded in loads):
        raise Invalid("\n".join(failures))
    for failure in failures:
        warn(failure)
    totals = {name: sum(getattr(loaded, name) for loaded in loads) for name in COUNTS}
    run.answer(totals | {"dry_run": dry_run, "files": loads, "failures": failures}, lambda: _sum_up(totals, dry_run))


def _report(loaded: Loaded) -> None:
    for note in loaded.notes[:MOST_NOTES_PRINTED]:
        line = (
            _("{file}, record {position}, set aside: {message}")
            if note.rejected
            else _("{file}, record {position}: {message}")
        )
        warn(line.format(file=loaded.file, position=note.position, message=note.message))
    if (more := loaded.rejected + loaded.warnings - MOST_NOTES_PRINTED) > 0:
        warn(_("{file}: and {more} more; the screen “Imported files” lists them.", file=loaded.file, more=more))
    for advice in loaded.advice:
        warn(f"{loaded.file}: {advice}")


def _sum_up(totals: dict[str, int], dry_run: bool) -> str:
    line = _("{read} read: {added} added, {updated} updated, {unchanged} unchanged, {rejected} rejected.", **totals)
    line += " " + _("New copies: {items}.", **totals)
    if totals["matched"]:
        line += " " + _("Matched to records that were here: {matched}.", **totals)
    return line + " " + _("This was a dry run; nothing was changed.") if dry_run else line
