"""Subscriptions with post to check in and gaps to claim, and the three libraries' runs."""

from datetime import date, timedelta
from typing import Any

from roles.table import Role
from sample_data.accounts import ACCOUNTS
from sample_data.chapters.c40_acquisitions import BOSTON, COLOGNE, OXFORD, PARIS
from sample_data.stage import Stage

RUNS = (
    ("bf0212", "BAD", "P 520 ANN", "1 (1938)-31 (1968)"),
    ("bf0216", "BAD", "P 520 ZEI", "1 (1930)-23 (1944), 25 (1948)-69 (1968)"),
    ("bf0211", "SCH", "PER 12", "1 (1969)-36 (1974), 61 (1977)-240 (1990)"),
    ("bf0229", "BAD", "P 905 ANN", "1 (1929)-10 (1938)"),
    ("bf0233", "BAD", "P 905 ANN", "1 (1946)-48 (1993)"),
    ("bf0233", "ARC", "Riv. 4", "15 (1960)-30 (1975)"),
    ("bf0240", "ARC", "Riv. 1", "1842-"),
    ("bf0222", "SCH", "PER 31", "no. 1 (1952)-no. 145 (1994)"),
    ("bf0219", "SCH", "Lounge", "Current year only"),
)
GATHERED = {"bf0225": "300001", "bf0235": "300002"}
"""Last year's volumes, by their barcodes."""


def _month(stage: Stage, months_ago: int) -> date:
    year, month = divmod(stage.today.year * 12 + stage.today.month - 1 - months_ago, 12)
    return date(year, month + 1, 1)


def _subscribe(stage: Stage, number_of_record: str, began: date, **terms: Any) -> int:
    ago, record = (stage.today - began).days + 20, stage.record(number_of_record)
    added = stage.do("RP", "subscription.add", ago=ago, record=record, date=began, paid_year=stage.today.year, **terms)
    return int(added.id)


def _check_in(stage: Stage, subscription: int, until: date, *, skipping: int = -1) -> None:
    """Each issue dated before that day, a few days after its date."""
    issues = stage.do("SP", "subscription.show", subscription=subscription).issues
    for place, issue in enumerate(issues):
        if issue.date < until and place != skipping:
            ago = max((stage.today - issue.date).days - 4, 0)
            stage.do(
                "SP", "issue.receive", ago=ago, subscription=subscription, volume=issue.volume, number=issue.number
            )


def _running(stage: Stage) -> None:
    year, began = stage.today.year, _month(stage, 7)
    astronomy = _subscribe(
        stage,
        "bf0211",
        began,
        section="SCI",
        supplier=PARIS,
        cost="3480.00",
        volume=began.year - 1968,
        number=began.month,
        shelfmark="P 520 AST",
        holdings="1 (1969)-",
        supplier_reference="AB-20417",
    )
    _check_in(stage, astronomy, _month(stage, 0), skipping=3)

    saturday = stage.today - timedelta(stage.today.weekday() + 23)
    weekly = "$av.$bno.$uvar$vc$i(year)$j(month)$k(day)$ww$x01,04,07,10$yow1299"
    terms: dict[str, Any] = {"section": "ECO", "supplier": OXFORD, "cost": "329.00", "shelfmark": "P 330 ECO"}
    economist = _subscribe(stage, "bf0219", saturday, pattern=weekly, volume=457, number=9480, **terms)
    _check_in(stage, economist, stage.day(-6))
    stage.do("SP", "subscription.edit", subscription=economist, routing="Prof. Ilaria Conti\nHenrik Kjær")

    quarterlies = {
        "bf0225": {"section": "LAW", "supplier": OXFORD, "cost": "412.00", "volume": year - 1990},
        "bf0235": {"section": "HIS", "supplier": PARIS, "cost": "165.00", "volume": year - 1700},
    }
    for (number, terms), shelfmark in zip(quarterlies.items(), ("P 341 EUR", "P 905 REV"), strict=True):
        quarterly = _subscribe(stage, number, date(year - 1, 1, 1), number=1, shelfmark=shelfmark, **terms)
        _check_in(stage, quarterly, max(_month(stage, 2), date(year, 1, 1)))
        stage.do("SP", "issue.gather", subscription=quarterly, year=year - 1, barcode=GATHERED[number])

    began = _month(stage, 6)
    terms = {"section": "HIS", "supplier": COLOGNE, "cost": "598.00", "shelfmark": "P 905 HIS"}
    late = _subscribe(stage, "bf0223", began, volume=321, number=1, per_volume=3, **terms)
    _check_in(stage, late, _month(stage, 5))
    stage.do("SP", "issue.insert", ago=120, subscription=late, kind="index", name="Register zu Band 320")
    stage.do("RP", "subscription.edit", subscription=late, paid_year=year - 1)


def _suggested(stage: Stage) -> None:
    first = date(stage.today.year + 1, 1, 1)
    for ago, number, terms in (
        (6, "bf0221", {"section": "ECO", "supplier": BOSTON, "price": "780.00", "frequency": "bimonthly"}),
        (2, "bf0236", {"section": "SPS", "supplier": PARIS, "price": "214.00", "frequency": "bimonthly"}),
    ):
        volume = first.year - (1932 if number == "bf0221" else 1950)
        stage.do(
            "B", "order.suggest", ago=ago, record=stage.record(number), volume=volume, number=1, date=first, **terms
        )


def play(stage: Stage) -> None:
    stage.do("AD", "staff.edit", ago=700, staff=ACCOUNTS[Role.RP], level=3)
    for number, library, shelfmark, holdings in RUNS:
        stage.do(
            "SP",
            "run.add",
            ago=700,
            record=stage.record(number),
            library=library,
            shelfmark=shelfmark,
            holdings=holdings,
        )
    _running(stage)
    _suggested(stage)
