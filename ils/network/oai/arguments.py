"""The arguments of OAI-PMH's verbs, and the resumption token that stands for them."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from ils.network.markup import stamp
from ils.network.served import FILES, NAMES, Shape
from schema.terms.catalogue import CatalogueFile

PREFIXES = {"oai_dc": Shape.DUBLIN_CORE, "marc21": Shape.MARC21, "marcxml": Shape.MARC21, "marcxchange": Shape.AS_KEPT}
_LISTING = ({"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {"resumptionToken"}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
"""The arguments that each needs, and those that it may have."""
_DAY_OR_SECOND = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)
_TOKEN = re.compile(r"(\w+),(\w*),([^,]*),([^,]+),(\w+),(\d{1,9}),(\d{1,9})", re.ASCII)


class OaiError(Exception):
    """One of the protocol's errors. It is read by whoever runs the harvester, so it is not translated."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message


class Place(NamedTuple):
    stamped_at: datetime
    file: CatalogueFile
    number: int


@dataclass(frozen=True)
class Listing:
    prefix: str
    file: CatalogueFile | None
    since: datetime | None
    until: datetime | None
    after: Place | None = None
    cursor: int = 0

    def token(self, after: Place, cursor: int) -> str:
        """It holds a place in the order of dates, not a count, so it never expires and no change makes it skip."""
        own = (self.prefix, NAMES[self.file] if self.file else "", stamp(self.until) if self.until else "")
        return ",".join((*own, stamp(after.stamped_at), NAMES[after.file], str(after.number), str(cursor)))


def checked(pairs: list[tuple[str, str]]) -> dict[str, str]:
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb of: {', '.join(_VERBS)}.")
    given, (needed, optional) = dict(pairs), _VERBS[verbs[0]]
    names = given.keys() - {"verb"}
    if len(given) != len(pairs) or not all(given.values()):
        raise OaiError("badArgument", "An argument is repeated or empty.")
    if unknown := names - needed - optional:
        raise OaiError("badArgument", f"{verbs[0]} does not take {min(unknown)[:50]}.")
    if "resumptionToken" in names and len(names) > 1:
        raise OaiError("badArgument", "A resumptionToken goes with nothing but the verb.")
    if "resumptionToken" not in names and (missing := needed - names):
        raise OaiError("badArgument", f"{verbs[0]} needs {min(missing)}.")
    if not all(re.fullmatch(r"[\w.!~*'():-]+", given.get(name, "x"), re.ASCII) for name in ("set", "metadataPrefix")):
        raise OaiError("badArgument", "A set or a metadataPrefix has characters that it may not have.")
    return given


def shape_of(prefix: str) -> Shape:
    if prefix not in PREFIXES:
        raise OaiError("cannotDisseminateFormat", f"The formats are: {', '.join(PREFIXES)}.")
    return PREFIXES[prefix]


def _moment(text: str, *, ending: bool = False) -> datetime:
    if not _DAY_OR_SECOND.fullmatch(text):
        raise ValueError(text)
    moment = datetime.fromisoformat(text).replace(tzinfo=UTC)
    return moment + timedelta(seconds=86399) if ending and "T" not in text else moment


def _resumed(token: str) -> Listing:
    try:
        prefix, name, until, at, file, number, cursor = found.groups() if (found := _TOKEN.fullmatch(token)) else ()
        shape_of(prefix)
        place = Place(_moment(at), FILES[file], int(number))
        return Listing(
            prefix, FILES[name] if name else None, None, _moment(until) if until else None, place, int(cursor)
        )
    except (ValueError, KeyError, OaiError):
        raise OaiError("badResumptionToken", "That token was not issued here.") from None


def listing_of(given: dict[str, str]) -> Listing:
    if "resumptionToken" in given:
        return _resumed(given["resumptionToken"])
    try:
        since = _moment(given["from"]) if "from" in given else None
        until = _moment(given["until"], ending=True) if "until" in given else None
    except ValueError:
        raise OaiError("badArgument", "A date is written YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ.") from None
    if since and until and (since > until or len(given["from"]) != len(given["until"])):
        raise OaiError("badArgument", "from and until must be in order, and of the same granularity.")
    shape_of(given["metadataPrefix"])
    if given.get("set", "titles") not in FILES:
        raise OaiError("noRecordsMatch", f"The sets are: {', '.join(FILES)}.")
    return Listing(given["metadataPrefix"], FILES.get(given.get("set", "")), since, until)
