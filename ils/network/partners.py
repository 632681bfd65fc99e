"""The register of other installations."""

import hmac
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated
from urllib.parse import urlsplit

from sqlalchemy import Select, delete, func, select, update

from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.folding import code_key, fold
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import Choice, Code, Password, Text
from ils.core.refs import Lookup
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.network.calls import Line as Wire
from ils.network.libraries import codes_of, installation_of, outside_library
from ils.network.served import home
from ils.network.sru.dialects import MANNERS
from schema.network import CopiedRecord, Installation, Message, RemoteLibrary
from schema.terms.network import Dialect, MessageState, Standing

SHORTEST_SECRET, LONGEST_SECRET = 16, 200


class WebAddress(Text):
    hint = N_("http:// or https:// address")

    def parse(self, work: Work, given: object) -> str:
        text = super().parse(work, given)
        try:
            url = urlsplit(text)
            sound = url.scheme in ("http", "https") and url.hostname and url.port != 0 and " " not in text
        except ValueError:
            sound = False
        if not sound or url.username or url.fragment:
            raise Invalid(_("Give an address such as https://library.example.org/sru, without a name or password."))
        return text


class SharedSecret(Password):
    def parse(self, work: Work, given: object) -> str:
        secret = " ".join(str(given).split())
        if not (SHORTEST_SECRET <= len(secret) <= LONGEST_SECRET and secret.isprintable()):
            message = _("A shared secret has from {shortest} to {longest} characters.")
            raise Invalid(message.format(shortest=SHORTEST_SECRET, longest=LONGEST_SECRET))
        return secret


class Installations(Lookup[Installation]):
    missing = N_("No partner has the code “{text}”.")

    def find(self, work: Work, text: str) -> Installation | None:
        return work.db.scalar(select(Installation).filter_by(code=code_key(text)))

    def candidates(self, work: Work, typed: str) -> Select[Installation]:
        named = [
            row.id for row in work.db.scalars(select(Installation)) if fold(typed) in fold(f"{row.code} {row.name}")
        ]
        return select(Installation).where(Installation.id.in_(named)).order_by(Installation.name)

    def choice(self, row: Installation) -> Choice:
        return Choice(row.code, f"{row.name} ({row.code})")


Address = Annotated[str, WebAddress(longest=500, optional=True)]
Secret = Annotated[str, SharedSecret()]
PartnerRef = Annotated[Installation, Installations()]


@dataclass(frozen=True)
class PartnerLine:
    id: int
    code: str
    name: str
    system: Dialect
    standing: Standing
    sru: str
    oai: str
    iso18626: str
    has_secret: bool
    searched: bool
    libraries: tuple[str, ...]
    """Those that are reached through it, besides its first."""
    copied: int
    harvested_at: datetime | None
    problem: str


def _line(work: Work, row: Installation) -> PartnerLine:
    copied = work.db.scalar(select(func.count()).where(CopiedRecord.installation_id == row.id)) or 0
    others = tuple(code for code in codes_of(work, row) if code != row.code)
    return PartnerLine(
        *(row.id, row.code, row.name, row.dialect, row.standing, row.sru_url, row.oai_url, row.ill_url),
        *(bool(row.secret), row.searched, others, copied, row.harvested_at, row.harvest_problem),
    )


def line_to(work: Work, installation: Installation, url: str, seconds: float) -> Wire:
    return Wire(url, seconds, (home(work).code or "", installation.secret) if installation.secret else None)


def admitted(work: Work, account: str, secret: str) -> Installation | None:
    """The partner of that code, if this is the secret that we share with it."""
    found = Installations().find(work, account[:200]) if account.isprintable() else None
    given = secret.encode(errors="replace")
    return found if found and found.secret and hmac.compare_digest(found.secret.encode(), given) else None


def _set_libraries(work: Work, row: Installation, others: tuple[str, ...]) -> None:
    """A library that a reference base had told us of is reached directly from now on."""
    work.db.execute(delete(RemoteLibrary).filter_by(installation_id=row.id))
    for code in () if row.standing is Standing.SOURCE else dict.fromkeys((row.code, *others)):
        argument = "code" if code == row.code else "libraries"
        if (library := outside_library(work, code, row.name if code == row.code else "")) is None:
            message = _("{code} is a library of this installation. Each library in a network needs a code of its own.")
            raise Refused(message.format(code=code), argument=argument)
        other = installation_of(work, library)
        if other and (other.standing is not Standing.BASE or other.code == code):
            raise Refused(_("{code} belongs to the partner {name}.", code=code, name=other.name), argument=argument)
        work.db.merge(RemoteLibrary(library_id=library.id, installation_id=row.id))
    work.db.flush()


@transaction("partner.add")
def add_partner(
    work: Work,
    code: Code,
    name: str,
    system: Dialect = Dialect.ILS,
    standing: Standing | None = None,
    address: Address = "",
    sru: Address = "",
    oai: Address = "",
    iso18626: Address = "",
    secret: Secret = "",
    libraries: tuple[Code, ...] = (),
) -> PartnerLine:
    """Add a partner's installation, or a catalogue to copy from.

    `code` is that of its first library, and `libraries` are its others. For another ils, `address` is where its
    `ils serve --api` answers. A national catalogue needs no address.
    """
    if other := Installations().find(work, code):
        raise Refused(_("That code already belongs to {name}.", name=other.name), argument="code")
    if address and system is Dialect.ILS:
        root = address.rstrip("/").removesuffix("/sru")
        sru, oai, iso18626 = sru or f"{root}/sru", oai or f"{root}/oai", iso18626 or f"{root}/iso18626"
    preset = MANNERS[system].address
    row = Installation(code=code, name=name, dialect=system, secret=secret, oai_url=oai, ill_url=iso18626)
    row.sru_url, row.standing = sru or address or preset, standing or (Standing.SOURCE if preset else Standing.PARTNER)
    if not (row.sru_url or oai or iso18626):
        raise Invalid(
            _("Give the address at which it answers."), argument="address" if system is Dialect.ILS else "sru"
        )
    work.db.add(row)
    work.db.flush()
    _set_libraries(work, row, libraries)
    return _line(work, row)


@transaction("partner.edit")
def edit_partner(
    work: Work,
    partner: PartnerRef,
    name: str | Keep = KEEP,
    standing: Standing | Keep = KEEP,
    sru: Address | Keep = KEEP,
    oai: Address | Keep = KEEP,
    iso18626: Address | Keep = KEEP,
    secret: Secret | None = None,
    searched: bool | Keep = KEEP,
    libraries: tuple[Code, ...] | Keep = KEEP,
) -> PartnerLine:
    """Change a partner. An empty secret leaves it as it is, and waiting messages are tried again at once."""
    others = tuple(codes_of(work, partner)) if libraries is KEEP else libraries
    if standing not in (KEEP, partner.standing) or oai not in (KEEP, partner.oai_url):
        partner.harvested_at, partner.harvest_problem = None, ""
    assign(partner, name=name, standing=standing, sru_url=sru, oai_url=oai, ill_url=iso18626, searched=searched)
    partner.secret = secret or partner.secret
    _set_libraries(work, partner, others)
    hasten(work, partner)
    return _line(work, partner)


def hasten(work: Work, installation: Installation) -> None:
    waiting = update(Message).filter_by(installation_id=installation.id, state=MessageState.WAITING)
    work.db.execute(waiting.values(due_at=None))


@transaction("partner.delete")
def delete_partner(work: Work, partner: PartnerRef, confirm: bool = False) -> PartnerLine:
    """Remove a partner.

    Its libraries and the records copied from it stay. Requests under way go on by letter.
    """
    line = _line(work, partner)
    waiting = select(func.count()).where(Message.installation_id == partner.id, Message.state == MessageState.WAITING)
    if (count := work.db.scalar(waiting)) and not confirm:
        message = ngettext(
            "{count} message to it has not been sent.", "{count} messages to it have not been sent.", count
        )
        raise NeedsConfirmation(message, argument="confirm")
    work.db.execute(delete(Installation).filter_by(id=partner.id))
    return line


@transaction("partner.list", Access.READ)
def list_partners(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[PartnerLine]:
    """List the partners."""
    return page(work, select(Installation).order_by(Installation.name), offset, limit, lambda row: _line(work, row))


@waiting_for("partner.list")
def _failing(work: Work) -> int:
    return work.db.scalar(select(func.count()).where(Installation.harvest_problem != "")) or 0
