from pathlib import Path

from ils.cli.invocation import Run, WrongUsage
from ils.core.i18n import _, ngettext
from ils.printing.output import print_documents, save_documents


def command(
    *documents: str,
    output: Path | None = None,
    format: str | None = None,  # noqa: A002
    printer: str | None = None,
    sheet: str | None = None,
    start: int | None = None,
    run: Run,
) -> None:
    """Write documents of the print queue to a file, or print them.

    Args:
        documents: Their numbers, as a transaction lists them under "documents".
        output: The file to write. Without one, they go to the printer.
        format: pdf or text; text if the file's name ends with .txt.
        printer: A printer other than the one in the settings.
        sheet: For labels: spine, book, barcode, large, card, us-address or roll.
        start: For labels: the first free place on the sheet, counted along the rows.
    """
    if not documents:
        raise WrongUsage(_("Name at least one document."))
    if (format and not output) or (printer and output):
        raise WrongUsage(_("--format goes with --output, and --printer without it."))
    if output:
        saved = run.operate(save_documents, documents=documents, file=output, format=format, sheet=sheet, start=start)
        run.answer(saved, lambda: _("Saved as {file}.", file=output))
    else:
        done = run.operate(print_documents, documents=documents, printer=printer, sheet=sheet, start=start)
        run.answer(
            done,
            lambda: ngettext(
                "{count} document sent to the printer.", "{count} documents sent to the printer.", done.count
            ),
        )
