"""The international loan/photocopy request form. Its wording is English and French, whoever prints it."""

from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from ils.core.i18n import speaking
from ils.core.work import Work
from ils.interlibrary.citation import title_of
from ils.interlibrary.letters import postal_address
from ils.interlibrary.lines import is_photocopy
from ils.interlibrary.parties import borrower_of, lender_of
from ils.interlibrary.refs import barcode_of
from ils.interlibrary.settings import FORM_IN_FOUR
from ils.printing.documents import Barcode, Block, Facts, Form, Heading, Paragraph, Signatures
from ils.printing.layouts import Layout
from schema.interlibrary import LoanRequest
from schema.people import Partner
from schema.terms.people import SpokenLanguage

HEADING = (
    "IFLA International Loan/Photocopy Request Form",
    "Formulaire IFLA de demande de prêt/photocopie international",
)
BOXES = {
    "borrower": ("Borrowing library's address", "Adresse de la bibliothèque emprunteuse"),
    "number": ("Request ref. no.", "Demande n°"),
    "date": ("Date", "Date"),
    "needed_by": ("Needed by", "Demandé avant le"),
    "cost_limit": ("Quote if cost exceeds", "Devis si le coût dépasse"),
    "service": ("Request for", "Demande de"),
    "lender": ("Lending library's address", "Adresse de la bibliothèque prêteuse"),
    "shelfmark": ("Shelfmark", "Cote"),
    "author": ("Author", "Auteur"),
    "title": ("Title of book or serial", "Titre du livre ou du périodique"),
    "edition": ("Edition", "Édition"),
    "imprint": ("Place and publisher", "Lieu et éditeur"),
    "year": ("Year", "Année"),
    "volume": ("Volume", "Volume"),
    "issue": ("Part", "Fascicule"),
    "pages": ("Pages", "Pages"),
    "isbn": ("ISBN or ISSN", "ISBN ou ISSN"),
    "article_author": ("Author of article", "Auteur de l'article"),
    "article": ("Title of article", "Titre de l'article"),
    "source": ("Source of reference", "Source de la référence"),
}
CAPTIONS = {
    "report": ("Report of the lending library", "Réponse de la bibliothèque prêteuse"),
    "copyright": ("Copyright declaration", "Droit d'auteur"),
    "signature": ("Officer's signature", "Signature du responsable"),
    "label": ("Address label: send to", "Étiquette : à expédier à"),
}
SERVICES = (("Loan", "Prêt"), ("Photocopy", "Photocopie"), ("Microform", "Microforme"))
REPORTS = (
    ("Lent until ……………………", "Prêté jusqu'au"),
    ("Use in library only", "À consulter sur place"),
    ("Reapply in ……… weeks", "Redemander dans … semaines"),
    ("Not available for loan", "Exclu du prêt"),
    ("Title not held", "Titre non possédé"),
    ("Part not held", "Partie non possédée"),
    ("Not traced in this country", "Non localisé dans ce pays"),
    ("Copyright restrictions", "Restrictions de droit d'auteur"),
)
COPIES = (
    ("A", "Kept by the borrowing library", "Conservé par la bibliothèque emprunteuse"),
    ("B", "To the lender, for its answer", "Au prêteur, pour sa réponse"),
    ("C", "To the lender, for its shelf", "Au prêteur, pour le rayon"),
    ("D", "To the lender, for its file", "Au prêteur, pour son fichier"),
)
DECLARATION = (
    "Any copy supplied will serve only for research or private study, as copyright law allows.",
    "Toute copie fournie servira uniquement à la recherche ou à l'étude privée, dans le respect du droit d'auteur.",
)


def _both(wording: Iterable[str]) -> str:
    return " / ".join(dict.fromkeys(wording))


def _as_text(data: Mapping[str, Any]) -> list[Block]:
    values = {**data["values"], "service": _both(SERVICES[data["ticked"]])}
    return [
        Heading(HEADING[1], minor=True),
        Facts([(_both(caption), values[name]) for name, caption in BOXES.items()]),
        Heading(_both(CAPTIONS["report"]), minor=True),
        Paragraph("\n".join(f"[ ] {_both(report)}" for report in REPORTS)),
        Paragraph("\n".join(DECLARATION), small=True),
        Signatures([_both(CAPTIONS["signature"])]),
        Barcode(values["number"]),
    ]


LAYOUT = Layout("ifla", Path(__file__).with_suffix(".typ"), _as_text)


def _address(library: Partner, seen_from: Partner) -> str:
    with speaking(SpokenLanguage.ENGLISH):
        return "\n".join(filter(None, (library.name, postal_address(library, seen_from))))


def ifla_form(work: Work, request: LoanRequest, day: date) -> Form:
    """It never names the reader. Days are in ISO 8601, which no country misreads."""
    loan, borrower, lender, number = request.loan, borrower_of(request), lender_of(request), barcode_of(request)
    own_columns = ("cost_limit", "shelfmark", "author", "title", "edition", "year", "volume", "issue", "isbn")
    values = {name: getattr(request, name) for name in (*own_columns, "article_author")} | {
        "borrower": "\n".join(filter(None, (_address(borrower, lender), borrower.email))),
        "lender": _address(lender, borrower),
        "label": _address(borrower, lender),
        "number": number,
        "date": day.isoformat(),
        "needed_by": loan.needed_by.isoformat() if loan.needed_by else "",
        "imprint": " : ".join(filter(None, (request.place, request.publisher))),
        "pages": loan.pages,
        "article": loan.article_title,
        "source": loan.reference_source,
    }
    wording: dict[str, object] = {"heading": HEADING, "captions": BOXES | CAPTIONS, "declaration": DECLARATION}
    wording["copies"] = COPIES if FORM_IN_FOUR.get(work) else [None]
    data = {"values": values, "services": SERVICES, "ticked": int(is_photocopy(request)), "reports": REPORTS, **wording}
    return Form(HEADING[0], LAYOUT.name, data, [number], about=f"{lender.name} · {title_of(request)[:120]}")
