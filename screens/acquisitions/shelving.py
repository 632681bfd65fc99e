"""New and newly bound copies on their way to the shelf."""

from collections.abc import Iterable

from ils.acquisitions.shelving import PieceLine, Released, list_pieces, release_item, verify_order
from ils.core.i18n import N_, _
from screens.acquisitions.order import OrderScreen
from screens.catalogue.title import open_title
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import STRONG, joined, text

_COPY = (
    Column(N_("Barcode"), "barcode"),
    Column(N_("Title"), lambda piece: joined(piece.title, piece.volume), stretch=3),
    Column(N_("Section"), "section_name", stretch=1),
)
_SHELFMARK = Ask("shelfmark", N_("Shelf mark"), required=True)


class _Pieces(Queue[PieceLine]):
    SOURCE = list_pieces
    SCANS = True

    def detail(self, row: PieceLine) -> Iterable[Fact]:
        return [
            ("", row.description.partition("\n")[0] or row.title),
            (_("Shelf mark"), joined(text(row.shelfmark, STRONG), row.location)),
            (_("Class"), "" if row.shelfmark else row.class_number),
            (
                _("Order"),
                joined(row.order, row.kind, row.suggested_by, _("a reader is waiting") if row.for_reader else ""),
            ),
            (_("Received"), joined(row.received_on, row.note)),
        ]

    @verb("t", N_("Title"))
    async def show_title(self, piece: PieceLine) -> None:
        await open_title(self, piece.record)

    @verb("o", N_("Show order"))
    async def show_order(self, piece: PieceLine) -> None:
        await self.ask(OrderScreen(piece.order))


class Checking(_Pieces):
    HEADING = N_("Check new books")
    HELP = N_(
        "Books that have come, those that you suggested first. Compare the description with the book in hand; t opens "
        "the title, where you can correct it. Enter settles the shelf mark and passes the book on to be labelled, "
        "with the order's other copies that are listed."
    )
    EMPTY = N_("No book waits to be checked. They appear here when the clerk has received them.")
    COLUMNS = (*_COPY, Column(N_("By"), "suggested_by"), Column(N_("Received"), "received_on", from_width=70))

    def __init__(self) -> None:
        super().__init__(verified=False)

    @verb("enter", N_("Check"), verify_order)
    async def check(self, piece: PieceLine) -> None:
        asks = (
            _SHELFMARK,
            Ask("location", N_("Special location")),
            Ask("item_type", N_("Type of copy"), N_("Only if the loan rules tell types apart.")),
            Ask("for_loan", N_("May be lent")),
        )
        alike = [each for each in self.list.rows if (each.order, each.volume) == (piece.order, piece.volume)]
        given = {"order": piece.order, "item": [each.item for each in alike]}
        values = vars(piece) | {"shelfmark": piece.likely_shelfmark}
        intro = joined(", ".join(each.barcode for each in alike), piece.title, piece.volume)
        if await self.ask(
            Form(_("The record matches the book"), verify_order, asks, given=given, values=values, intro=intro)
        ):
            self.say(_("“{title}” goes on to be labelled.", title=piece.title))


class Releasing(_Pieces):
    HEADING = N_("Put in service")
    HELP = N_(
        "Copies that have been checked, or are back from the binder. Compare the description with the book; Enter "
        "prints its label and makes it available, and a reader for whom it was bought is told. To find the book in "
        "hand, scan it. Press e if the shelf mark must be corrected first."
    )
    EMPTY = N_("No copy waits. They appear here once checked by a bibliographer, or back from the binder.")
    COLUMNS = (*_COPY, Column(N_("Shelf mark"), "shelfmark"))

    def _tell(self, done: Released) -> None:
        if done.routing.send_to:
            self.say(
                _("In service. Send it to {library}, where a reader waits for it.", library=done.routing.send_to_name)
            )
        elif done.routing.kept_for:
            self.say(_("In service. Put it on the pickup shelf for {reader}.", reader=done.routing.kept_for_name))
        else:
            self.say(_("“{title}” is in service.", title=done.title))

    @verb("enter", N_("Put in service"), release_item)
    async def release(self, piece: PieceLine) -> None:
        self._tell(await self.perform(release_item, item=piece.item))

    @verb("e", N_("Other shelf mark"), release_item)
    async def release_as(self, piece: PieceLine) -> None:
        form = Form(
            self.heading, release_item, [_SHELFMARK], given={"item": piece.item}, values=piece, intro=piece.title
        )
        if done := await self.ask(form):
            self._tell(done)
