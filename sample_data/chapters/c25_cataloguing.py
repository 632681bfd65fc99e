"""The author file and the dictionary, a junior's proposals, and this morning's cataloguing."""

from sample_data.stage import Stage

JUNIOR = "TJ"
REFERENCES = (
    ("Beyle, Henri, 1783-1842", "Stendhal, 1783-1842", "pseudonym"),
    ("Machiavel, Nicolas", "Machiavelli, Niccolò, 1469-1527", "popular"),
    ("Lampedusa, Giuseppe Tomasi di", "Tomasi di Lampedusa, Giuseppe, 1896-1957", "variant"),
)
MARKED = {
    "320.1": "The *state",
    "330.156": "*Keynesian *economics",
    "337.142": "*European *integration",
    "340.1": "Philosophy and theory of *law",
    "909.09822": "History of the *Mediterranean",
}
TO_MARK = (
    ("321.8", "Democratic government", "eng"),
    ("338.9", "Economic development and growth", "eng"),
    ("853.914", "Narrativa italiana del secondo Novecento", "ita"),
    ("944.025", "France in the Hundred Years' War", "eng"),
)
TERMS = (("jurisprudence", "law", "synonym"), ("droit", "law", "synonym"), ("Keynesian", "economics", "narrower"))


def play(stage: Stage) -> None:
    for reference, authority, kind in REFERENCES:
        made = stage.do("B", "heading.create", ago=40, text=reference, reference=True)
        stage.do("B", "heading.link", ago=40, heading=made.id, to=authority, kind=kind)
    for number, marked in MARKED.items():
        stage.do("D", "descriptor.mark", ago=30, number=number, scheme="dewey", caption=marked, language="eng")
    for term, descriptor, kind in TERMS:
        stage.do("D", "descriptor.link", ago=30, descriptor=term, to=descriptor, kind=kind)
    for number, caption, language in TO_MARK:
        stage.do("CL", "class.create", ago=2, number=number, caption=caption, language=language)

    huizinga, hobsbawm = stage.record("bf0005"), stage.record("bf0031")
    stage.do("B", "record.edit", user=JUNIOR, ago=1, record=huizinga, illustrations="ill.", size="24 cm")
    stage.do("B", "record.edit", user=JUNIOR, record=hobsbawm, note="Papers of a conference of Past and Present.")
    stage.do("B", "heading.edit", user=JUNIOR, heading="Ginzburg, Carlo, 1939-", note="Title page, 1976")
    entered = stage.do(
        "B",
        "record.create",
        user=JUNIOR,
        title="Il *paesaggio agrario fiesolano",
        responsibility="Elena Baldacci",
        author="Baldacci, Elena",
        place="Firenze",
        publisher="Edizioni della Badia",
        year=stage.today.year - 1,
        extent="214 p.",
        language="ita",
        country="IT",
        class_number="945.51",
    )
    stage.do("B", "record.edit", record=entered.id, subject="Fiesole (Italy) -- History")
    stage.do("B", "item.add", record=entered.id, section="HIS", shelfmark="945.51 BAL")
