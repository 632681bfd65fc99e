"""Books at the binder, a stocktake half done, and a withdrawal."""

from sample_data.stage import Stage

BINDER = "Legatoria Oltrarno"


def _on_the_shelf(stage: Stage, section: str) -> list[str]:
    """Those that earlier chapters have left there, in shelf order."""
    shelves = stage.do("GC", "inventory.list", section=section, last="999")
    return [line.barcode for line in shelves.items if line.status == "available"]


def play(stage: Stage) -> None:
    address = "Via dei Serragli 71\n50124 Firenze"
    stage.do("S", "supplier.add", ago=400, name=BINDER, type="binder", address=address, country="IT")
    *_others, worn, shaken, damaged = _on_the_shelf(stage, "SCI")
    stage.do(
        "GC", "binding.send", ago=55, item=worn, supplier=BINDER, price="24.00", instructions="Keep the old spine."
    )
    stage.do("GC", "binding.send", ago=10, item=shaken, supplier=BINDER, price="18.50")
    stage.do("GC", "item.withdraw", ago=20, item=damaged, reason="Water damage", confirm=True)

    first, second, third, _not_seen, *rest = _on_the_shelf(stage, "LAW")
    stray = _on_the_shelf(stage, "ECO")[0]
    scans = [first, rest[3], second, third, stray, *rest[:3], *rest[4:]]
    stage.do("GC", "inventory.check", ago=1, section="LAW", first="300", last="999", barcodes=scans)
