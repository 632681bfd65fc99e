"""The counts and percentages of a comparison, and its three lists as a table."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ils.core.i18n import _
from ils.quality.overlap.comparing import Comparison, Entry
from ils.tables.writing import write_table
from schema.terms.quality import Held


@dataclass(frozen=True)
class Share:
    """The percentages are of the three counts together."""

    name: str
    both: int
    only_a: int
    only_b: int
    both_percent: float
    only_a_percent: float
    only_b_percent: float


@dataclass(frozen=True)
class Figures:
    total: Share
    by_class: tuple[Share, ...]
    by_decade: tuple[Share, ...]
    unclassed_a: int
    unclassed_b: int


@dataclass(frozen=True)
class Match:
    a: int | str | None
    b: int | str | None
    title: str


@dataclass(frozen=True)
class Outcome:
    id: int | None
    """Under which the library keeps it."""
    figures: Figures
    both: tuple[Match, ...]
    only_a: tuple[int | str | None, ...]
    only_b: tuple[int | str | None, ...]
    skipped: tuple[str, ...]


def _share(name: str, counts: Counter[Held]) -> Share:
    both, only_a, only_b = numbers = [counts[held] for held in Held]
    return Share(name, both, only_a, only_b, *(round(100 * number / (sum(numbers) or 1), 1) for number in numbers))


def figures_of(counted: Iterable[tuple[Held, str, int | None, int]], unclassed: tuple[int, int]) -> Figures:
    """From how many titles there are of each list, class group and year."""
    total = Counter[Held]()
    classes, decades = defaultdict[str, Counter[Held]](Counter), defaultdict[str, Counter[Held]](Counter)
    for held, group, year, count in counted:
        for counts in (
            total,
            classes[group],
            decades[f"{year // 10 * 10:04}–{year // 10 * 10 + 9:04}" if year else ""],
        ):
            counts[held] += count

    def shares(rows: dict[str, Counter[Held]], nameless: str) -> tuple[Share, ...]:
        return tuple(_share(name or nameless, rows[name]) for name in sorted(rows, key=lambda name: (not name, name)))

    return Figures(_share(_("All"), total), shares(classes, _("No class")), shares(decades, _("No date")), *unclassed)


def outcome_of(compared: Comparison, skipped: Sequence[str], number: int | None = None) -> Outcome:
    titles = compared.titles
    return Outcome(
        number,
        figures_of(((each.held, each.entry.class_group, each.entry.year, 1) for each in titles), compared.unclassed),
        tuple(Match(each.a, each.b, each.entry.title) for each in titles if each.held is Held.BOTH),
        tuple(each.a for each in titles if each.held is Held.ONLY_A),
        tuple(each.b for each in titles if each.held is Held.ONLY_B),
        tuple(skipped),
    )


def write_lists(file: Path, titles: Iterable[tuple[Held, Entry]]) -> None:
    headers = (_("List"), _("Author"), _("Title"), _("Imprint"), _("Series"), _("Class"), _("Year"))
    by_list = sorted(titles, key=lambda title: title[0])
    write_table(file, headers, ((_(held.label), *entry[:5], entry.year) for held, entry in by_list))
