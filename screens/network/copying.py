"""Looking for something at the partners before making it here."""

from ils.core.i18n import _
from ils.marc.describe import describe
from ils.marc.record import Record
from ils.network.copying import Copied
from schema.terms.catalogue import CatalogueFile
from screens.network.elsewhere import Elsewhere
from screens.shapes.base import AnyShape


async def copy_title(screen: AnyShape, so_far: Record, onto: int | None) -> Copied | None:
    """By its ISBN or ISSN if it has one yet, and otherwise by its title and its author's surname."""
    summary = describe(so_far)
    number = next((each.number for each in summary.numbers if each.valid), "")
    named = [summary.title.text, *(name.text.partition(",")[0] for name in summary.names[:1])]
    query = number or " ".join(part for part in named if any(map(str.isalnum, part)))
    return await screen.ask(Elsewhere(query, to_copy=True, onto=onto))


async def copy_heading(screen: AnyShape, file: CatalogueFile, typed: str = "") -> Copied | None:
    if copied := await screen.ask(Elsewhere(typed, file=file, to_copy=True)):
        screen.say(_("Copied from {name}.", name=copied.source))
    return copied
