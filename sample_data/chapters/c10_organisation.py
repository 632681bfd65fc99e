"""Three libraries under one local centre, their sections and their staff."""

from functools import partial
from typing import Any

from sample_data.accounts import ADMINISTRATOR, PASSWORD, STAFF
from sample_data.stage import Stage

SECTIONS = {
    "BAD": {
        "HIS": "History",
        "LAW": "Law",
        "ECO": "Economics",
        "SPS": "Political and social sciences",
        "LIT": "Literature and the arts",
        "SCI": "Sciences",
        "REF": "Reference room",
    },
    "SCH": {"GEN": "General collection"},
    "ARC": {"ARCH": "Archive reading room"},
}


def play(stage: Stage) -> None:
    administer = partial(stage.do, "AD", ago=790)
    administer("staff.edit", staff=ADMINISTRATOR.initials, name=ADMINISTRATOR.name)
    administer(
        "centre.add",
        code="FI",
        name="Florence centre",
        level="local",
        address="Via dei Librai 4\n50122 Firenze",
    )
    administer("centre.add", code="TOS", name="Tuscan regional centre", level="regional")
    administer("centre.add", code="ITA", name="National centre", level="national")
    ours: dict[str, Any] = {"country": "IT", "centre": "FI"}
    administer("library.edit", library="BAD", address="Via della Badia 9\n50014 Fiesole", **ours)
    administer(
        "library.add",
        code="SCH",
        name="Schifanoia Library",
        address="Via del Colle 121\n50133 Firenze",
        **ours,
    )
    administer(
        "library.add",
        code="ARC",
        name="Archives Library",
        address="Via degli Ulivi 156\n50139 Firenze",
        **ours,
    )
    for library, sections in SECTIONS.items():
        for code, name in sections.items():
            administer("section.add", code=code, name=name, library=library)
    for person in STAFF:
        administer("staff.add", password=PASSWORD, **person._asdict())
