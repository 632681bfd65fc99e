"""Finding out which of the partners hold what a request is for."""

from dataclasses import dataclass

from ils.core.folding import words
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.citation import Citation, catalogued, citation_of, may_be
from ils.interlibrary.lenders import note_location
from ils.interlibrary.lifecycle import require_possible
from ils.interlibrary.parties import require_holder_of_the_file
from ils.interlibrary.refs import RequestRef
from ils.marc.describe import describe
from ils.network.libraries import told_of
from ils.network.partners import Installations
from ils.network.searching import Answer, Sighting, search_partners
from ils.search.request import By
from schema.catalogue import Record
from schema.interlibrary import LoanRequest
from schema.terms.interlibrary import RequestStep

MOST_WORDS = 8


@dataclass(frozen=True)
class Located:
    libraries: tuple[str, ...]
    """The names of those that hold it."""
    answers: tuple[Answer, ...]


def note_holders(work: Work, record: Record, sighting: Sighting) -> list[str]:
    """Have the catalogue remember who holds a partner's record, and give their names."""
    teller, names = Installations().parse(work, sighting.partner), []
    for holding in sighting.holdings:
        if library := told_of(work, teller, holding.library, holding.library_name):
            note_location(work, record, library, holding.shelfmark)
            names.append(library.name)
    return names


def _is_wanted(sighting: Sighting, wanted: Citation) -> bool:
    summary = describe(sighting.marc)
    author = summary.names[0].text if summary.names else ""
    return bool(sighting.holdings) and may_be(wanted, summary.title.text, author, summary.year, summary.nature)


@transaction("partner.locate", Access.BATCHES)
def locate_at_partners(work: Work, request: RequestRef) -> Located:
    """Ask the partners' catalogues who holds a request's title.

    A record counts if it has that title and no other author or year. Its holders then head the list of lenders.
    """
    require_holder_of_the_file(work, request)
    require_possible(request, RequestStep.ROUTE)
    number, wanted = request.id, citation_of(request)
    title = wanted.title.partition(":")[0]
    query = " ".join(title.split()[:MOST_WORDS])[:500] if words(title) else wanted.title[:500]
    found = search_partners(work, query, By.TITLE)
    sightings = [each for hit in found.hits for each in hit.sightings if _is_wanted(each, wanted)]
    if not sightings:
        return Located((), found.answers)
    with work.batch():
        record = catalogued(work, work.db.get_one(LoanRequest, number))
        names = [name for each in sightings for name in note_holders(work, record, each)]
    return Located(tuple(dict.fromkeys(names)), found.answers)
