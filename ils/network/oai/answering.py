"""The OAI-PMH server's answers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from urllib.parse import quote, urlsplit

from sqlalchemy import func, select, tuple_

from ils.core.errors import Invalid
from ils.core.kinds import Line
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.formats.marcxml import NAMESPACE as MARCXML
from ils.network.dublin_core import OAI_DC, OAI_DC_SCHEMA, XSI
from ils.network.markup import Xml, document, stamp, tag
from ils.network.oai.arguments import PREFIXES, Listing, OaiError, Place, checked, listing_of, shape_of
from ils.network.oai.publishing import publish, publish_changes
from ils.network.served import FILES, MARCXCHANGE, NAMES, Shape, control_number, home, named_by, public_records, written
from ils.network.wire import Body, Reply, parameters_in
from schema.network import Publication

PAGE = 200
_OAI = "http://www.openarchives.org/OAI/2.0/"
_FORMATS = {
    Shape.DUBLIN_CORE: (OAI_DC_SCHEMA, OAI_DC),
    Shape.MARC21: ("http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd", MARCXML),
    Shape.AS_KEPT: ("http://www.loc.gov/standards/iso25577/marcxchange-1-1.xsd", MARCXCHANGE),
}
_SETS = {"titles": "Bibliographic records", "authors": "Authority records", "classes": "Classification records"}


def _scheme(work: Work) -> str:
    return f"oai:{quote(home(work).code or '')}:"


def _header(scheme: str, row: Publication, *, deleted: bool) -> Xml:
    parts = (tag("identifier", scheme + control_number(row.file, row.number)), tag("datestamp", stamp(row.stamped_at)))
    return tag("header", *parts, tag("setSpec", NAMES[row.file]), status="deleted" if deleted else None)


def _records(work: Work, rows: Sequence[Publication], shape: Shape) -> Iterator[Xml]:
    scheme = _scheme(work)
    held = {file: public_records(work, file, [row.number for row in rows if row.file is file], shape) for file in NAMES}
    for row in rows:
        marc = held[row.file].get(row.number)
        with suppress(Invalid):  # A record that XML cannot hold must not end the harvest.
            metadata = marc and tag("metadata", written(marc, shape, harvested=True))
            yield tag("record", _header(scheme, row, deleted=marc is None), metadata)


def _named(work: Work, identifier: str) -> Publication:
    scheme = _scheme(work)
    if identifier.startswith(scheme) and (named := named_by(identifier.removeprefix(scheme))):
        publish(work, named[0], [named[1]])
        if row := work.db.get(Publication, named):
            return row
    raise OaiError("idDoesNotExist", f"Identifiers here are like {scheme}12.")


def _identify(work: Work, address: str) -> list[Xml]:
    library = home(work)
    earliest = work.db.scalar(select(func.min(Publication.stamped_at))) or work.now
    facts = {
        "repositoryName": library.name,
        "baseURL": address,
        "protocolVersion": "2.0",
        "adminEmail": library.email or f"postmaster@{urlsplit(address).hostname}",
        "earliestDatestamp": stamp(earliest),
        "deletedRecord": "persistent",
        "granularity": "YYYY-MM-DDThh:mm:ssZ",
    }
    return [tag(name, value) for name, value in facts.items()]


def _list(work: Work, listing: Listing, *, whole: bool) -> list[Xml]:
    order = (Publication.stamped_at, Publication.file, Publication.number)
    query = select(Publication).order_by(*order).limit(PAGE + 1)
    query = query.where(Publication.file == listing.file) if listing.file else query
    query = query.where(Publication.stamped_at >= listing.since) if listing.since else query
    query = query.where(Publication.stamped_at <= listing.until) if listing.until else query
    if listing.after:
        query = query.where(tuple_(*order) > tuple(listing.after))
    else:
        for file in [listing.file] if listing.file else FILES.values():
            publish_changes(work, file)
    if not (found := work.db.scalars(query).all()):
        raise OaiError("noRecordsMatch", "Nothing has changed in that time.")
    rows, scheme = found[:PAGE], _scheme(work)
    headers = (_header(scheme, row, deleted=not row.mark) for row in rows)
    entries = list(_records(work, rows, shape_of(listing.prefix)) if whole else headers)
    last = Place(rows[-1].stamped_at, rows[-1].file, rows[-1].number)
    token = listing.token(last, listing.cursor + len(rows)) if len(found) > PAGE else ""
    return [*entries, tag("resumptionToken", token, cursor=listing.cursor)] if token or listing.after else entries


def _content(work: Work, given: dict[str, str], address: str) -> list[Xml]:
    match given["verb"]:
        case "Identify":
            return _identify(work, address)
        case "ListMetadataFormats":
            if "identifier" in given:
                _named(work, given["identifier"])
            formats = ((prefix, *_FORMATS[shape]) for prefix, shape in PREFIXES.items())
            return [
                tag("metadataFormat", *map(tag, ("metadataPrefix", "schema", "metadataNamespace"), f)) for f in formats
            ]
        case "ListSets":
            if "resumptionToken" in given:
                raise OaiError("badResumptionToken", "The list of sets is never split.")
            return [tag("set", tag("setSpec", name), tag("setName", about)) for name, about in _SETS.items()]
        case "GetRecord":
            shape = shape_of(given["metadataPrefix"])
            if not (records := list(_records(work, [_named(work, given["identifier"])], shape))):
                raise OaiError("cannotDisseminateFormat", "That record cannot be written in this format.")
            return records
    return _list(work, listing_of(given), whole=given["verb"] == "ListRecords")


def _reply(now: datetime, address: str, given: dict[str, str], body: Xml) -> str:
    parts = (tag("responseDate", stamp(now)), tag("request", address, **given), body)
    return document(tag("OAI-PMH", *parts, xmlns=_OAI, xmlns_xsi=XSI, xsi_schemaLocation=f"{_OAI} {_OAI}OAI-PMH.xsd"))


def refusal(address: str, message: str) -> str:
    return _reply(datetime.now(UTC), address, {}, tag("error", message, code="badArgument"))


@transaction("oai.answer", Access.BATCHES)
def answer_oai(work: Work, request: Body = b"", address: Line = "http://localhost/oai") -> Reply:
    """Answer an OAI-PMH request.

    `request` is the query string. What has changed since a harvester last asked is dated now.
    """
    given: dict[str, str] = {}
    try:
        given = checked(parameters_in(request))
        body = tag(given["verb"], *_content(work, given, address))
    except Invalid as error:
        return Reply(refusal(address, error.message))
    except OaiError as error:
        body = tag("error", error.message, code=error.code)
        given = {} if error.code == "badArgument" else given
    return Reply(_reply(work.now, address, given, body))
