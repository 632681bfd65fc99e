"""Searching another catalogue."""

from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from ils.core.i18n import _
from ils.marc.record import Record
from ils.network.calls import Line, NoAnswer
from ils.network.markup import text_at
from ils.network.replies import marc_in, reply_in
from ils.network.sru.dialects import Database, Manner
from ils.search.request import By


@dataclass(frozen=True)
class Retrieved:
    total: int
    records: list[Record]


def _address(titles: str, database: Database) -> str:
    url = urlsplit(titles)
    path, step = url.path.rstrip("/"), database.path
    return (
        url._replace(path=path + step if step[0] == "/" else f"{path.rpartition('/')[0]}/{step}").geturl()
        if step
        else titles
    )


def retrieve(line: Line, manner: Manner, database: Database, text: str, by: By, most: int) -> Retrieved:
    asked = {"version": manner.version, "operation": "searchRetrieve", "query": manner.cql(database, text, by)}
    asked |= {"recordSchema": manner.schema, "maximumRecords": str(most)}
    data = replace(line, url=_address(line.url, database)).get(asked)
    reply = reply_in(data, "SRU", "searchRetrieveResponse", "explainResponse", "diagnostics")
    entries = reply.findall("records/record")[:most]
    records = [marc for entry in entries if (marc := marc_in(entry.find("recordData")))]
    if not records and (problem := reply.find(".//diagnostic")) is not None:
        said = ": ".join(filter(None, (text_at(problem, "message", 200), text_at(problem, "details", 200))))
        if not text_at(problem, "uri").endswith("/61"):  # Some say of an empty result that record 1 is beyond it.
            raise NoAnswer(_("It refuses the search ({reason}).", reason=said or text_at(problem, "uri", 80)))
    if reply.tag != "searchRetrieveResponse" or (entries and not records):
        raise NoAnswer(_("It does not answer a search with MARC records."))
    total = text_at(reply, "numberOfRecords", 12)
    return Retrieved(max(int(total) if total.isdecimal() else 0, len(records)), records)
