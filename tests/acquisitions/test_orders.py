from tests.support.acquisitions import add_supplier, funds, open_year, suggested
from tests.support.printing import printed


def test_from_the_suggestion_to_the_shelf(lib):
    open_year(lib)
    lib.do("CL", "reader.add", number="R1", name="Reader One")
    order = suggested(lib, add_supplier(lib), "500.00", reader="R1")
    assert "Marta Bellandi (MB)" in printed(lib, lib.do("BA", "order.review"))
    lib.do("BA", "order.approve")
    assert funds(lib) == ("500.00", "500.00", "0.00")
    assert "Atlante storico 1 500.00 EUR" in printed(lib, lib.do("GA", "order.send"))
    label = printed(lib, lib.do("GA", "order.receive", order=order, barcode="A1"))
    assert f"Order {order} · record 1" in label
    assert "MB · 2027-01-04" in label
    assert "must check" in lib.refusal("GS", "item.release", item="A1").message
    assert lib.do("B", "order.verify", order=order, shelfmark="911 ATL").state == "verified"
    released = printed(lib, lib.do("GS", "item.release", item="A1"))
    assert "911 ATL" in released
    assert "Dear Reader One" in released
    assert lib.problems() == []
