"""What arrives over HTTP, as an argument of the transaction that answers it."""

from dataclasses import dataclass
from typing import Annotated
from urllib.parse import parse_qsl

from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.core.kinds import Kind
from ils.core.work import Work

LONGEST_FORM = 8000
LONGEST_BODY = 100_000
MOST_PARAMETERS = 40


class Bytes(Kind[bytes]):
    hint = N_("the text of the request")

    def parse(self, work: Work, given: object) -> bytes:
        return given if isinstance(given, bytes) else str(given).encode(errors="replace")

    def blank(self) -> bytes:
        return b""

    def written(self, value: bytes) -> str:
        return "•••"  # It may hold a partner's secret.


Body = Annotated[bytes, Bytes()]


@dataclass(frozen=True)
class Reply:
    text: str
    status: int = 200


def parameters_in(form: bytes) -> list[tuple[str, str]]:
    if len(form) > LONGEST_FORM:
        raise Invalid(_("The request is longer than {longest} bytes.", longest=LONGEST_FORM))
    try:
        return parse_qsl(form.decode(), keep_blank_values=True, errors="strict", max_num_fields=MOST_PARAMETERS)
    except ValueError:
        raise Invalid(_("The request is not in UTF-8, or has too many parameters.")) from None
