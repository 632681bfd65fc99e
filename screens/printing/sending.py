"""The ways out of the print queue, for one document or several."""

from collections.abc import Sequence

from ils.core.i18n import N_, NP_, _, ngettext
from ils.printing.outbox import mail_documents
from ils.printing.output import print_documents, save_documents
from ils.printing.showing import DocumentLine, show_document
from schema.terms.printing import DocumentKind
from screens.shapes.base import AnyShape
from screens.shapes.exporting import file_name
from screens.shapes.fields import Ask
from screens.shapes.form import Form

_LABELS = (
    Ask("start", N_("Start at label"), N_("The first free label of a part-used sheet, counted along the rows.")),
    Ask("sheet", N_("Sheet"), N_("↓ lists the sheets. Left empty, each goes on the sheet that it was made for.")),
)
_OPTIONS = (
    Ask("printer", N_("Printer"), N_("Its name, as lp knows it. Left empty, the one in the settings.")),
    Ask("copies", NP_("printing", "Copies")),
)


def _naming(documents: Sequence[DocumentLine]) -> dict[str, object]:
    return {"documents": sorted(document.id for document in documents)}


def _what(documents: Sequence[DocumentLine]) -> str:
    count = len(documents)
    return documents[0].title if count == 1 else ngettext("{count} document", "{count} documents", count)


async def _about_labels(screen: AnyShape, documents: Sequence[DocumentLine]) -> tuple[Sequence[Ask], dict[str, object]]:
    labels = [document for document in documents if document.kind is DocumentKind.LABELS]
    if len(labels) == 1:
        return _LABELS, {"sheet": (await screen.perform(show_document, document=labels[0].id)).sheet}
    return _LABELS if labels else (), {}


async def to_printer(screen: AnyShape, documents: Sequence[DocumentLine], *, with_options: bool = False) -> None:
    """At once, unless there is something to ask."""
    asks, values = await _about_labels(screen, documents)
    if asks := [*asks, *(_OPTIONS if with_options else ())]:
        given, intro = _naming(documents), _what(documents)
        form = Form(_("Print"), print_documents, asks, given=given, values=values, intro=intro, action=N_("Print"))
        done = await screen.ask(form)
    else:
        screen.news.show(_("Printing…"))
        done = await screen.perform(print_documents, **_naming(documents))
    if done:
        screen.say(
            ngettext("{count} document sent to the printer.", "{count} documents sent to the printer.", done.count)
        )


async def to_file(screen: AnyShape, documents: Sequence[DocumentLine]) -> None:
    asks, values = await _about_labels(screen, documents)
    asks = [Ask("file", N_("File"), N_("End the name with .pdf, or with .txt for plain text.")), *asks]
    values["file"] = file_name(f"{_what(documents)[:45]} {documents[0].id}", "pdf")
    form = Form(
        _("Save as a file"), save_documents, asks, given=_naming(documents), values=values, intro=_what(documents)
    )
    if saved := await screen.ask(form):
        screen.say(_("Saved as {file}.", file=saved.file))


async def to_outbox(screen: AnyShape, documents: Sequence[DocumentLine]) -> None:
    asks = [
        Ask("address", NP_("letter", "To"), N_("An e-mail address. Left empty, each letter goes to its addressee."))
    ]
    values = {"address": documents[0].email if len(documents) == 1 else ""}
    given, intro = _naming(documents), _what(documents)
    form = Form(_("Send by e-mail"), mail_documents, asks, given=given, values=values, intro=intro, action=N_("Send"))
    if done := await screen.ask(form):
        screen.terminal.printed.send_mail()
        screen.say(ngettext("{count} document is in the outbox.", "{count} documents are in the outbox.", done.count))
