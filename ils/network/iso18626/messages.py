"""ISO 18626 (schema 1.2) as XML: headers, confirmations, and reading what arrives."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from enum import StrEnum
from xml.etree.ElementTree import Element

from ils.catalogue.origins import digest
from ils.core.errors import Invalid
from ils.core.folding import code_key
from ils.network.markup import Xml, document, filled, parse, stamp, tag, text_at
from ils.network.wire import LONGEST_BODY

NAMESPACE = "http://illtransactions.org/2013/iso18626"
ACTIONS = ("StatusRequest", "Received", "Cancel", "Renew", "ShippedReturn", "Notification")
REASONS = (
    "RequestResponse",
    "StatusRequestResponse",
    "RenewResponse",
    "CancelResponse",
    "StatusChange",
    "Notification",
)
STATUSES = (
    *("RequestReceived", "ExpectToSupply", "WillSupply", "Loaned", "Overdue", "Recalled", "RetryPossible"),
    *("Unfilled", "CopyCompleted", "LoanCompleted", "CompletedWithoutReturn", "Cancelled"),
)
REQUEST = "Request"
_AUTHENTICATION = "requestingAgencyAuthentication"


class Sort(StrEnum):
    REQUEST = "request"
    FROM_SUPPLIER = "supplyingAgencyMessage"
    FROM_REQUESTER = "requestingAgencyMessage"


class Rejected(Exception):
    """One of the protocol's errors. The other side's staff may read it, in whatever country, so it is in English."""

    def __init__(self, kind: str, value: str) -> None:
        super().__init__(value)
        self.kind, self.value = kind, value


def unrecognised(value: str) -> Rejected:
    return Rejected("UnrecognisedDataValue", value)


@dataclass(frozen=True)
class Parties:
    supplier: str
    requester: str
    reference: str
    """The requester's number for the request."""


@dataclass(frozen=True)
class Received:
    sort: Sort
    parties: Parties
    subject: str
    login: tuple[str, str]
    body: Element
    text: str
    """Written afresh, without the secret and without any reader that it named."""

    @property
    def digest(self) -> str:
        return digest(self.text)

    def at(self, path: str) -> str:
        return text_at(self.body, path)

    def day(self, path: str) -> date | None:
        """The day as the sender wrote it, in its own time zone."""
        try:
            day = date.fromisoformat(text[:10]) if (text := self.at(path)) else None
        except ValueError:
            day = date.min
        if day and not 1900 < day.year < 2200:
            raise unrecognised(f"{path}: {text[:40]} is not a date")
        return day


def _agencies(parties: Parties) -> list[Xml]:
    ends = {"supplyingAgencyId": parties.supplier, "requestingAgencyId": parties.requester}
    return [tag(name, tag("agencyIdType", "ISIL"), tag("agencyIdValue", code)) for name, code in ends.items()]


def _enveloped(content: Xml) -> str:
    return document(tag("ISO18626Message", content, xmlns=NAMESPACE, xmlns_ill=NAMESPACE, ill_version="1.2"))


def on_day(name: str, day: date | None) -> Xml | None:
    """At noon, which is the same day nearly everywhere."""
    return tag(name, f"{day.isoformat()}T12:00:00Z") if day else None


def message(sort: Sort, parties: Parties, now: datetime, *content: Xml | None, own_number: str = "") -> str:
    """The fraction of a second tells a message from an earlier one that said the same."""
    header = tag(
        "header",
        *_agencies(parties),
        tag("multipleItemRequestId"),
        tag("timestamp", now.astimezone(UTC).isoformat().replace("+00:00", "Z")),
        tag("requestingAgencyRequestId", parties.reference),
        filled("supplyingAgencyRequestId", own_number),
    )
    return _enveloped(tag(sort, header, *content))


def signed(text: str, account: str, secret: str) -> str:
    proof = tag(_AUTHENTICATION, tag("accountId", account), tag("securityCode", secret))
    return text.replace("</header>", f"{proof}</header>", 1)


def confirmation(sort: Sort, parties: Parties | None, now: datetime, error: Rejected | None = None) -> str:
    header = tag(
        "confirmationHeader",
        *(_agencies(parties) if parties else ()),
        tag("timestamp", stamp(now)),
        parties and tag("requestingAgencyRequestId", parties.reference),
        tag("timestampReceived", stamp(now)),
        tag("messageStatus", "ERROR" if error else "OK"),
    )
    problem = error and tag("errorData", tag("errorType", error.kind), tag("errorValue", error.value))
    return _enveloped(tag(f"{sort}Confirmation", header, problem))


def _rewritten(element: Element) -> Xml | None:
    if element.tag in (_AUTHENTICATION, "patronInfo"):
        return None
    return tag(element.tag, *map(_rewritten, element) if len(element) else [(element.text or "").strip()])


def opened(data: bytes) -> Element:
    """The one message in the envelope."""
    if len(data) > LONGEST_BODY:
        raise Rejected("BadlyFormedMessage", f"The message is longer than {LONGEST_BODY} bytes")
    try:
        root = parse(data)
    except Invalid as error:
        raise Rejected("BadlyFormedMessage", error.message) from None
    if root.tag != "ISO18626Message" or len(root) != 1:
        raise Rejected("BadlyFormedMessage", "An ISO18626Message with one message in it is expected")
    if root[0].tag not in tuple(Sort):
        raise Rejected("UnrecognisedDataElement", root[0].tag[:100])
    return root[0]


def _needed(body: Element, path: str, longest: int = 100) -> str:
    if not 0 < len(text := text_at(body, path)) <= longest:
        raise Rejected("BadlyFormedMessage", f"{path} is missing or too long")
    return text


def _subject(sort: Sort, body: Element) -> str:
    if sort is Sort.REQUEST:
        return REQUEST
    if sort is Sort.FROM_REQUESTER:
        if (action := _needed(body, "action")) not in ACTIONS:
            raise Rejected("UnsupportedActionType", action)
        return action
    if (reason := _needed(body, "messageInfo/reasonForMessage")) not in REASONS:
        raise Rejected("UnsupportedReasonForMessageType", reason)
    if (status := _needed(body, "statusInfo/status")) not in STATUSES:
        raise unrecognised(f"status: {status}")
    return status


def received(body: Element) -> Received:
    sort, ends = Sort(body.tag), ("supplyingAgencyId", "requestingAgencyId")
    supplier, requester = (code_key(_needed(body, f"header/{end}/agencyIdValue")) for end in ends)
    parties = Parties(supplier, requester, _needed(body, "header/requestingAgencyRequestId"))
    account, secret = (text_at(body, f"header/{_AUTHENTICATION}/{name}") for name in ("accountId", "securityCode"))
    login = (account or (supplier if sort is Sort.FROM_SUPPLIER else requester), secret)
    return Received(sort, parties, _subject(sort, body), login, body, _enveloped(_rewritten(body) or Xml()))
