"""Harvesting another catalogue."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import Element

from ils.core.i18n import _
from ils.marc.record import Record
from ils.network.calls import Busy, Line, NoAnswer
from ils.network.markup import stamp, text_at
from ils.network.replies import marc_in, reply_in

LONGEST_PAUSE = 60
MOST_EMPTY_PAGES = 100
OVERLAP = timedelta(minutes=5)
"""A repository may commit a change a little after the date that it gives it."""
_PREFERRED = ("marcxchange", "marc21", "marcxml", "marc21-xml", "oai_marcxml", "unimarc")


@dataclass(frozen=True)
class Harvested:
    identifier: str
    deleted: bool
    marc: Record | None
    """None if it is deleted, or cannot be read."""


class Repository:
    def __init__(self, line: Line) -> None:
        self._line = line
        identified = self._ask({"verb": "Identify"})
        self.name = text_at(identified, "Identify/repositoryName", 200)
        self._by_seconds = "T" in text_at(identified, "Identify/granularity")
        try:
            moment = datetime.fromisoformat(text_at(identified, "responseDate"))
            self.now = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
            self._since(self.now)
        except (ValueError, OverflowError):
            raise NoAnswer(_("Its reply is not dated.")) from None
        formats = self._ask({"verb": "ListMetadataFormats"}).iter("metadataFormat")
        offered = {prefix.lower(): prefix for prefix in (text_at(each, "metadataPrefix") for each in formats)}
        self._prefix = next((offered[prefix] for prefix in _PREFERRED if prefix in offered), "")
        if not self._prefix:
            raise NoAnswer(_("It offers no MARC records for harvesting."))

    def _since(self, moment: datetime) -> str:
        return stamp(moment - OVERLAP)[: None if self._by_seconds else 10]

    def _ask(self, arguments: Mapping[str, object]) -> Element:
        try:
            data = self._line.get(arguments)
        except Busy as busy:
            if busy.seconds > min(LONGEST_PAUSE, self._line.seconds):
                raise
            time.sleep(busy.seconds)
            data = self._line.get(arguments)
        reply = reply_in(data, "OAI-PMH", "OAI-PMH")
        if (error := reply.find("error")) is not None and error.get("code") != "noRecordsMatch":
            reason = f"{error.get('code', '')[:40]}: {text_at(reply, 'error', 200)}"
            raise NoAnswer(_("It refuses the harvest ({reason}).", reason=reason))
        return reply

    def pages(self, since: datetime | None) -> Iterator[list[Harvested]]:
        arguments = {"metadataPrefix": self._prefix} | ({"from": self._since(since)} if since else {})
        tokens, empty = set[str](), 0
        while True:
            reply = self._ask({"verb": "ListRecords", **arguments})
            yield (page := [_harvested(entry) for entry in reply.findall("ListRecords/record")])
            if not (token := (reply.findtext("ListRecords/resumptionToken") or "").strip()):
                return
            empty = 0 if page else empty + 1
            if token in tokens or empty > MOST_EMPTY_PAGES:
                raise NoAnswer(_("Its list of records goes round in a circle."))
            tokens.add(token)
            arguments = {"resumptionToken": token}


def _harvested(entry: Element) -> Harvested:
    deleted = entry.find("header[@status='deleted']") is not None
    return Harvested(
        text_at(entry, "header/identifier", 300), deleted, None if deleted else marc_in(entry.find("metadata"))
    )
