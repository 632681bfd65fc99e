"""Series of numbers without gaps."""

from ils.core.work import Work
from schema.system import Counter


def next_number(work: Work, series: str) -> int:
    """The series' next number, from 1. It is used up only if the transaction commits."""
    counter = work.db.get(Counter, series)
    if counter is None:
        work.db.add(counter := Counter(name=series, value=0))
        work.db.flush()
    counter.value += 1
    return counter.value
