"""The register of partners."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext
from ils.network.harvesting import harvest_partners
from ils.network.oai.publishing import publish_catalogue
from ils.network.partners import PartnerLine, add_partner, delete_partner, edit_partner, list_partners
from ils.network.sru.dialects import MANNERS
from ils.network.timed import harvest_in_words
from ils.network.trying import Trial, try_partner
from schema.terms.network import Dialect, Standing
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, GOOD, joined, lines, text, worded

_CODE = Ask("code", N_("Code"), N_("That of its first library, just as it is written there."))
_NAME = Ask("name", N_("Name"))
_STANDING = Ask("standing", N_("It is"), N_("A source only gives records. A member is harvested whole. ↓ lists them."))
_ADDRESS = Ask(
    "address", N_("Address"), N_("Where its “ils serve --api” answers: https://library.example.org."), required=True
)
_SECRET = Ask("secret", N_("Shared secret"), N_("16 characters or more, the same at both ends. Requests need it."))
_LIBRARIES = Ask("libraries", N_("Its other libraries"), N_("Their codes, with commas, if it has several."))
_ADDRESSES = (
    Ask("sru", N_("SRU address"), N_("For searching it.")),
    Ask("oai", N_("OAI-PMH address"), N_("For its corrections.")),
    Ask("iso18626", N_("ISO 18626 address"), N_("For requests. Left empty, they go on paper.")),
)
_EDITED = (
    *(_NAME, _STANDING, *_ADDRESSES),
    Ask("secret", N_("New secret"), N_("Left empty, it stays as it is.")),
    _LIBRARIES,
    Ask("searched", N_("Searched"), N_("Clear it for a partner that your reference base answers for.")),
)


def _services(row: PartnerLine) -> str:
    offered = {
        _("searches"): row.sru and row.searched,
        _("corrections"): row.oai,
        _("requests"): row.iso18626 and row.has_secret,
    }
    return ", ".join(name for name, is_offered in offered.items() if is_offered)


def _trial(trial: Trial) -> object:
    return text(f"{'✓' if trial.works else '✗'} {trial.service}: {trial.outcome}", GOOD if trial.works else BAD)


class Partners(Queue[PartnerLine]):
    HEADING = N_("Partners")
    HELP = N_(
        "The other installations that you search, copy from, and exchange requests with. Each side adds the other "
        "under the other's code, with the same secret; t then tries every address.\n\nCorrections are fetched every "
        "night, and h fetches them now. This installation is a reference base as soon as it has members: it harvests "
        "all their records, merges the duplicates, and carries requests between them."
    )
    SOURCE = list_partners
    EMPTY = N_("Press a to add another library's installation, or a national catalogue to copy from.")
    COLUMNS = (
        Column(N_("Code"), "code"),
        Column(N_("Name"), lambda row: joined(text("✗", BAD) if row.problem else "", row.name, between=" "), stretch=1),
        Column(N_("It is"), "standing"),
        Column(N_("Copied"), "copied", right=True),
    )

    def detail(self, row: PartnerLine) -> Iterable[Fact]:
        harvested = joined(row.harvested_at, text(row.problem, BAD))
        addresses = [("SRU", row.sru), ("OAI-PMH", row.oai), ("ISO 18626", row.iso18626)]
        return [
            (_("Used for"), _services(row)),
            (_("Last harvest"), harvested),
            *addresses,
            (_("Also for"), row.libraries),
        ]

    @verb("enter,e", N_("Edit"), edit_partner)
    async def edit(self, row: PartnerLine) -> None:
        if await self.ask(Form(_("Edit a partner"), edit_partner, _EDITED, given={"partner": row.code}, values=row)):
            self.say(_("Saved."))

    @verb("a", N_("Add"), add_partner)
    async def add(self) -> None:
        options = [Option(each, worded(each), _("to copy from") if MANNERS[each].address else "") for each in Dialect]
        if (system := await self.ask(Chooser(_("Add a partner"), options))) is None:
            return
        values: dict[str, object] = {"standing": Standing.PARTNER}
        asks = (_CODE, _NAME, *([_ADDRESS] if system is Dialect.ILS else _ADDRESSES), _SECRET, _STANDING, _LIBRARIES)
        if preset := MANNERS[system].address:
            values, asks = (
                {"code": system.upper(), "name": worded(system), "sru": preset},
                (Ask("code", N_("Code")), _NAME, _ADDRESSES[0]),
            )
        if added := await self.ask(
            Form(_("Add a partner"), add_partner, asks, given={"system": system}, values=values)
        ):
            self.go_to(added)
            self.say(_("Added. Press t to try it."))

    @verb("t", N_("Try it"), try_partner)
    async def try_it(self, row: PartnerLine) -> None:
        self.news.show(_("Asking {name}…", name=row.name))
        self.news.show(lines(map(_trial, (await self.perform(try_partner, partner=row.code)).trials)))

    @verb("h", N_("Harvest"), harvest_partners, when=lambda row: row.oai)
    async def harvest(self, row: PartnerLine) -> None:
        [done] = (await self.perform(harvest_partners, partner=row.code)).harvests
        (self.complain if done.problem else self.say)(harvest_in_words(done))

    @verb("p", N_("Publish now"), publish_catalogue)
    async def publish(self) -> None:
        count = (await self.perform(publish_catalogue)).changed
        self.say(
            ngettext("{count} change is dated for harvesters.", "{count} changes are dated for harvesters.", count)
        )

    @verb("d", N_("Remove"), delete_partner)
    async def remove_it(self, row: PartnerLine) -> None:
        question = _(
            "Remove {name}? What was copied from it stays, but is no longer corrected from there.", name=row.name
        )
        if await self.confirm(question, _("Remove it")):
            await self.perform(delete_partner, partner=row.code)
            self.say(_("Removed."))
