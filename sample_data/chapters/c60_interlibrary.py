"""Outside libraries, and requests at every stage between a reader's asking and the book's way home."""

from sample_data.stage import Stage

LIBRARIES = {
    "KB": ("Koninklijke Bibliotheek", "Postbus 100\n2500 AA Den Haag", "NL"),
    "BSB": ("Bayerische Staatsbibliothek", "Fernleihe\n80539 München", "DE"),
    "UPI": ("Biblioteca universitaria di Pisa", "Prestito interbibliotecario\n56126 Pisa", "IT"),
}
ELIAS = {"title": "Die höfische Gesellschaft", "author": "Elias, Norbert", "year": "1969", "place": "Neuwied"}
GEYL = {"title": "Napoleon : voor en tegen in de Franse geschiedschrijving", "author": "Geyl, Pieter", "year": "1946"}
ROMEIN = {"title": "Op het breukvlak van twee eeuwen", "author": "Romein, Jan", "year": "1967", "place": "Leiden"}
CHABOD = {"title": "L'idea di nazione", "author": "Chabod, Federico", "year": "1961", "publisher": "Laterza"}
KOSELLECK = {"title": "Kritik und Krise", "author": "Koselleck, Reinhart", "year": "1959", "place": "Freiburg"}
MOMIGLIANO = {
    "title": "Journal of the Warburg and Courtauld Institutes",
    "year": "1950",
    "volume": "13",
    "article": "Ancient history and the antiquarian",
    "article_author": "Momigliano, Arnaldo",
    "pages": "285-315",
}


def _ask(stage: Stage, ago: int, reader: str, wanted: dict[str, str], lender: str = "") -> int:
    """Checked, and with a lender routed, on the day that it is made."""
    request: int = stage.do("B", "ill.request", ago=ago, reader=reader, **wanted).id
    stage.do("B", "ill.verify", ago=ago, request=request)
    if lender:
        stage.do("BP", "ill.route", ago=ago, request=request, lender=lender)
    return request


def _send(stage: Stage, ago: int, reader: str, wanted: dict[str, str], lender: str) -> int:
    request = _ask(stage, ago, reader, wanted, lender)
    stage.do("GP", "ill.print", ago=ago - 1)
    return request


def _borrow(stage: Stage) -> None:
    read = _send(stage, 44, "1007", ROMEIN, "KB")
    stage.do("GP", "ill.receive", ago=31, request=read, due=stage.day(10))
    stage.do("GP", "loan.lend", ago=30, request=read, reader="1007")
    stage.do("GP", "loan.return", ago=1, request=read)
    _send(stage, 27, "1005", ELIAS, "BSB")
    arrived = _send(stage, 12, "1001", CHABOD, "UPI")
    stage.do("GP", "ill.receive", ago=2, request=arrived, due=stage.day(30))
    refused = _send(stage, 10, "1002", GEYL, "KB")
    stage.do("GP", "ill.answer", ago=1, request=refused, reason="FRAGILE")
    _ask(stage, 1, "1009", KOSELLECK, "BSB")
    _ask(stage, 1, "1001", MOMIGLIANO, "UPI")
    stage.do("R", "ill.request", ago=1, record=stage.record("bf0025"), needed_by=stage.day(45))
    vague = {"title": "Rois thaumaturges", "author": "Bloch", "source": "A footnote in Kantorowicz"}
    stage.do("R", "ill.request", user="1002", needed_by=stage.day(60), **vague)  # type: ignore[arg-type]


def _lend(stage: Stage) -> None:
    late = stage.do("GP", "ill.incoming", ago=50, borrower="UPI", reference="PI-2210", record=stage.record("bf0053"))
    stage.do("GP", "ill.supply", ago=49, request=late.id, item="100081", due=stage.day(-6))
    article = {"title": "Rivista storica italiana", "year": "1963", "volume": "75", "pages": "1-24"}
    copies = stage.do("GP", "ill.incoming", ago=26, borrower="KB", reference="IBL 7731", **article)
    stage.do("GP", "ill.supply", ago=25, request=copies.id, photocopies=24, cost="8.00")
    stage.do("GP", "ill.incoming", borrower="BSB", reference="FL 88412", record=stage.record("bf0063"))


def _climb(stage: Stage) -> None:
    stage.do("CL", "ill.request", ago=3, borrower="ARC", title="Statuto del podestà dell'anno 1325", year="1921")
    rare = stage.do("CL", "ill.request", ago=9, borrower="SCH", title="Il Costituto del Comune di Siena", year="1903")
    stage.do("CR", "ill.escalate", ago=4, request=rare.id, note="In none of the region's catalogues")


def play(stage: Stage) -> None:
    for code, (name, address, country) in LIBRARIES.items():
        stage.do("BP", "outsider.add", ago=400, code=code, name=name, address=address, country=country)
    _borrow(stage)
    _lend(stage)
    _climb(stage)
