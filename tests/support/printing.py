"""Reading what a transaction printed."""

from ils.printing.plain_text import as_text
from ils.printing.storing import from_json
from schema.printing import QueuedDocument


def issued(lib, number):
    with lib.reading() as db:
        return from_json(db.get_one(QueuedDocument, number).content)


def printed(lib, result):
    """The text of a result's `documents`, with white space collapsed."""
    return " ".join(word for number in result.documents for word in as_text(issued(lib, number)).split())
