"""Filling a line for an author or a class number: with one made on the spot, or one copied from a partner."""

from ils.marc.editing.form import qualified
from schema.terms.catalogue import CatalogueFile
from screens.cataloguing.authors import make_heading
from screens.cataloguing.classes import make_class
from screens.cataloguing.editor.guided import Entry, GuidedForm
from screens.network.copying import copy_heading
from screens.shapes.base import AnyShape

_FILES = {"author": CatalogueFile.AUTHORS, "classes": CatalogueFile.SUBJECTS}


def current_entry(view: object) -> Entry | None:
    """The line under the cursor, if it is for something that has a file."""
    rows = (row for name in _FILES for row in view.lists[name].rows) if isinstance(view, GuidedForm) else ()
    return next((row for row in rows if row.has_focus_within), None)


async def make_entry(screen: AnyShape, entry: Entry) -> None:
    typed = str(entry.text.value)
    if _FILES[entry.line.ask.name] is CatalogueFile.AUTHORS:
        made = await make_heading(screen, typed, authority=True)
        entry.take(made.text if made else typed)
    elif number := await make_class(screen, typed):
        entry.take(qualified(*number))


async def copy_entry(screen: AnyShape, entry: Entry) -> None:
    if copied := await copy_heading(screen, _FILES[entry.line.ask.name], str(entry.text.value).strip()):
        given = copied.classification
        entry.take(qualified(given.number, given.scheme) if given else copied.title)
