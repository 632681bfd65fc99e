"""Subscriptions for tests."""

MONTHLY = {"frequency": "monthly", "per_volume": 12, "volume": 13, "number": 1, "date": "2027-01-01"}


def serial(lib, title="Astronomy and astrophysics", **arguments):
    return lib.record(title, nature="serial", **arguments)


def subscribe(lib, title="Astronomy and astrophysics", *, like=MONTHLY, **arguments):
    arguments = {"section": "HIS"} | like | arguments
    record = arguments.pop("record", None) or serial(lib, title)
    return lib.do("RP", "subscription.add", record=record, **arguments).id


def receive(lib, subscription, **issue):
    return lib.do("SP", "issue.receive", subscription=subscription, **issue)


def view(lib, subscription):
    return lib.do("SP", "subscription.show", subscription=subscription)


def card(lib, subscription):
    """Each issue on the card as `13:1 received`."""
    issues = view(lib, subscription).issues
    return [f"{':'.join(filter(None, (i.volume, i.number)))} {i.state}" for i in issues if i.id]


def gaps(lib, **arguments):
    return [(gap.issue, gap.kind) for gap in lib.do("RP", "issue.gaps", **arguments).rows]
