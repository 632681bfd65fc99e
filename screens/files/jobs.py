from ils.catalogue.exporting import export_records
from ils.catalogue.loading.history import list_loads
from ils.catalogue.loading.importing import import_records
from ils.core.i18n import N_, _, ngettext
from screens.files.loads import Loads, import_file
from screens.jobs import Job
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.text import lines

_EXPORT = (
    Ask("file", N_("File")),
    Ask("format", N_("Format"), N_("Follows the file's name, unless you choose one with ↓.")),
    Ask(
        "query",
        N_("Only titles with"),
        N_("Words to search for. Left empty, the whole catalogue is written."),
    ),
    Ask("library", N_("Only held by")),
    Ask("copies", N_("With copies")),
    Ask("flavour", N_("Convert to"), N_("Left empty, each record keeps its own MARC.")),
)


async def export_file(home: AnyShape) -> None:
    form = Form(_("Export records"), export_records, _EXPORT, values={"file": "catalogue.xml"}, action=N_("Export"))
    if done := await home.ask(form):
        written = ngettext(
            "{count} record written to {file}.",
            "{count} records written to {file}.",
            done.written,
            file=done.file,
        )
        if done.skipped:
            left_out = ngettext("{count} was left out:", "{count} were left out, the first:", len(done.skipped))
            home.complain(lines([written, left_out, done.skipped[0]]))
        else:
            home.say(written)


JOBS = (
    Job(180, N_("Import a file"), N_("MARC records or a spreadsheet, with copies"), import_records, does=import_file),
    Job(181, N_("Imported files"), N_("Past loads, their warnings, and undoing one"), list_loads, Loads),
    Job(182, N_("Export records"), N_("As MARC, a spreadsheet or citations"), export_records, does=export_file),
)
