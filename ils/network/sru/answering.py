"""The SRU server's answers."""

import re
from contextlib import suppress

from ils.core.errors import Invalid
from ils.core.kinds import Line
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.record import Record
from ils.network.markup import Xml, document, filled, tag
from ils.network.served import FILES, Shape, home, public_records, written
from ils.network.sru.diagnostics import Diagnostic, Fault
from ils.network.sru.explain import MOST_RECORDS, SCHEMAS, USUAL_RECORDS, ZEEREX, explanation
from ils.network.sru.indexes import find
from ils.network.sru.query import read_query
from ils.network.wire import Body, Reply, parameters_in
from schema.terms.catalogue import CatalogueFile

_SRW = ("http://www.loc.gov/zing/srw/", "http://www.loc.gov/zing/srw/diagnostic/")
_OASIS = ("http://docs.oasis-open.org/ns/search-ws/sruResponse", "http://docs.oasis-open.org/ns/search-ws/diagnostic")
_NAMESPACES = {"1.1": _SRW, "1.2": _SRW, "2.0": _OASIS}
"""Of the response and of a diagnostic, by version."""
_PARAMETERS = {
    *("operation", "version", "query", "queryType", "startRecord", "maximumRecords", "recordSchema"),
    *("recordPacking", "recordXMLEscaping", "resultSetTTL", "httpAccept"),
}
_SHAPES = {name: shape for shape, (uri, _about) in SCHEMAS.items() for name in (shape.value, uri)}
_SHAPES |= {"marc21": Shape.MARC21, "unimarcxchange": Shape.UNIMARC}


class _Exchange:
    """One request, and the wording of its answer in the version that was asked for."""

    def __init__(self, pairs: list[tuple[str, str]]) -> None:
        self._pairs, self.given = pairs, dict(pairs)
        asked = self.given.get("version") or "2.0"
        self.version = asked if asked in _NAMESPACES else "1.2" if asked.startswith("1") else "2.0"
        implied = "searchRetrieve" if "query" in self.given else "scan" if "scanClause" in self.given else "explain"
        self.operation = self.given.get("operation") or implied
        self._escaping = "recordXMLEscaping" if self.version == "2.0" else "recordPacking"
        self._packing = self.given.get(self._escaping) or "xml"

    def require_sound(self) -> None:
        if (self.given.get("version") or self.version) != self.version:
            raise Diagnostic(Fault.UNSUPPORTED_VERSION, "2.0")
        if self.operation not in ("searchRetrieve", "explain"):
            raise Diagnostic(Fault.UNSUPPORTED_OPERATION, self.operation)
        for name, value in self._pairs:
            if name == "sortKeys" and value:
                raise Diagnostic(Fault.SORT_NOT_SUPPORTED, name)
            if name not in _PARAMETERS and value and not name.startswith("x-"):
                raise Diagnostic(Fault.UNSUPPORTED_PARAMETER, name)
            if value != self.given[name] or (name == "queryType" and value != "cql"):
                raise Diagnostic(Fault.UNSUPPORTED_PARAMETER_VALUE, name)
        if self._packing not in ("xml", "string"):
            raise Diagnostic(Fault.UNSUPPORTED_RECORD_PACKING, self._packing)

    def number(self, name: str, default: int, least: int) -> int:
        text = self.given.get(name) or str(default)
        if not re.fullmatch(r"\d{1,9}", text, re.ASCII) or int(text) < least:
            raise Diagnostic(Fault.UNSUPPORTED_PARAMETER_VALUE, name)
        return int(text)

    def record(self, schema: str, data: Xml, position: int | None = None) -> Xml:
        escaped = self._packing == "string"
        return tag(
            "zs:record",
            tag("zs:recordSchema", schema),
            tag(f"zs:{self._escaping}", "string" if escaped else "xml"),
            tag("zs:recordData", str(data) if escaped else data),
            filled("zs:recordPosition", position),
        )

    def diagnostic(self, problem: Diagnostic) -> Xml:
        parts = (tag("uri", f"info:srw/diagnostic/1/{problem.fault:d}"), filled("details", problem.details))
        return tag("diagnostic", *parts, tag("message", problem.message), xmlns=_NAMESPACES[self.version][1])

    def reply(self, *content: Xml | None, total: int = 0, problem: Diagnostic | None = None) -> str:
        searched = self.operation == "searchRetrieve"
        response = tag(
            "zs:searchRetrieveResponse" if searched else "zs:explainResponse",
            None if self.version == "2.0" else tag("zs:version", self.version),
            tag("zs:numberOfRecords", total) if searched else None,
            *content,
            problem and tag("zs:diagnostics", self.diagnostic(problem)),
            xmlns_zs=_NAMESPACES[self.version][0],
        )
        return document(response)


def _entry(exchange: _Exchange, marc: Record, shape: Shape, position: int) -> Xml:
    try:
        return exchange.record(SCHEMAS[shape][0], written(marc, shape), position)
    except Invalid as error:
        stand_in = exchange.diagnostic(Diagnostic(Fault.RECORD_NOT_AVAILABLE_IN_THIS_SCHEMA, error.message))
        return exchange.record("info:srw/schema/1/diagnostics-v1.1", stand_in, position)


def _search(work: Work, exchange: _Exchange, file: CatalogueFile) -> str:
    if not exchange.given.get("query", "").strip():
        raise Diagnostic(Fault.MANDATORY_PARAMETER_NOT_SUPPLIED, "query")
    start, limit = exchange.number("startRecord", 1, 1), exchange.number("maximumRecords", USUAL_RECORDS, 0)
    schema = exchange.given.get("recordSchema") or Shape.MARC21
    if (shape := _SHAPES.get(schema.lower())) is None:
        raise Diagnostic(Fault.UNKNOWN_SCHEMA_FOR_RETRIEVAL, schema)
    total, ids = find(work.db, file, read_query(exchange.given["query"]), start - 1, min(limit, MOST_RECORDS))
    if limit and start > max(total, 1):
        return exchange.reply(total=total, problem=Diagnostic(Fault.FIRST_RECORD_POSITION_OUT_OF_RANGE, start))
    records = public_records(work, file, ids, shape, live=True)
    entries = [_entry(exchange, records[number], shape, position) for position, number in enumerate(ids, start)]
    following = start + len(ids) if ids and start + len(ids) <= total else None
    return exchange.reply(filled("zs:records", *entries), filled("zs:nextRecordPosition", following), total=total)


def refusal(request: bytes, problem: Diagnostic) -> str:
    """A diagnostic in the version of the request, as far as that can be read."""
    pairs = [("operation", "searchRetrieve")]
    with suppress(Invalid):
        pairs = parameters_in(request)
    return _Exchange(pairs).reply(problem=problem)


@transaction("sru.answer", Access.READ)
def answer_sru(
    work: Work, request: Body = b"", database: Line = "titles", address: Line = "http://localhost/sru"
) -> Reply:
    """Answer an SRU request.

    `request` is the query string, and `database` one of titles, authors and classes.
    """
    try:
        exchange = _Exchange(parameters_in(request))
    except Invalid as error:
        return Reply(refusal(request, Diagnostic(Fault.UNSUPPORTED_PARAMETER_VALUE, error.message)))
    try:
        exchange.require_sound()
        if database not in FILES:
            raise Diagnostic(Fault.DATABASE_DOES_NOT_EXIST, database)
        if exchange.operation == "searchRetrieve":
            return Reply(_search(work, exchange, FILES[database]))
    except Diagnostic as problem:
        return Reply(exchange.reply(problem=problem))
    explained = explanation(home(work).name, FILES[database], address, exchange.version)
    return Reply(exchange.reply(exchange.record(ZEEREX, explained)))
