"""Outside libraries, and the installation through which each is reached."""

import re

from sqlalchemy import select

from ils.core.folding import code_key, fold
from ils.core.names import index_name
from ils.core.refs import Libraries
from ils.core.work import Work
from ils.interlibrary.parties import is_ours
from schema.network import Installation, RemoteLibrary
from schema.people import Partner
from schema.terms.network import Standing
from schema.terms.people import PartnerType

_CODE = re.compile(r"\w[\w.:/-]{0,39}")


def installation_of(work: Work, library: Partner) -> Installation | None:
    row = work.db.get(RemoteLibrary, library.id)
    return row.installation if row else None


def courier_for(work: Work, library: Partner) -> Installation | None:
    """Who takes messages for a library: its own installation, or the reference base that told us of it."""
    installation = installation_of(work, library)
    return installation if installation and installation.ill_url and installation.secret else None


def codes_of(work: Work, installation: Installation) -> list[str]:
    own = select(Partner.code).join(RemoteLibrary).where(RemoteLibrary.installation_id == installation.id)
    return [code for code in work.db.scalars(own.order_by(Partner.code)) if code]


def outside_library(work: Work, code: str, name: str, address: str = "") -> Partner | None:
    """Found or made; None for one of ours, or for what cannot be a code."""
    if not _CODE.fullmatch(code := code_key(code)):
        return None
    if library := Libraries().find(work, code):
        return None if is_ours(work, library) else library
    name = name or code
    index_name(
        work, library := Partner(type=PartnerType.LIBRARY, code=code, name=name, filing=fold(name), address=address)
    )
    return library


def told_of(work: Work, teller: Installation, code: str, name: str, address: str = "") -> Partner | None:
    """A library that an installation speaks for. Only a reference base may speak for another's."""
    if (library := outside_library(work, code, name, address)) is None:
        return None
    if (own := installation_of(work, library)) is None:
        work.db.add(RemoteLibrary(library=library, installation=teller))
        work.db.flush()
    return library if own is None or own.id == teller.id or teller.standing is Standing.BASE else None
