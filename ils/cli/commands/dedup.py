import json
from pathlib import Path

from ils.cli.invocation import Run
from ils.cli.output import progress_bar, say, table, warn
from ils.core.i18n import _, ngettext
from ils.core.results import plain
from ils.quality.duplicates.finding import find_duplicates
from ils.quality.duplicates.scanning import ScoredPair, scan
from ils.quality.settings import Thresholds
from ils.quality.sources import from_files


def command(*files: Path, reasons: bool = False, run: Run) -> None:
    """Find records that describe the same edition.

    Args:
        files: MARC files, which need no library. With none, the catalogue is searched, and what is found
            waits on the screen "Duplicates". Nothing is merged.
        reasons: Say, field by field, why each pair has its score.
    """
    skipped: list[str] = []
    with progress_bar() as watcher:
        found = scan(from_files(files, skipped, watcher), Thresholds(), watcher) if files else None
    result = found or run.operate(find_duplicates)
    for line in skipped:
        warn(line)
    if run.json:
        _print_json(result.records, result.pairs)
    else:
        say(_listing(result.records, result.pairs, reasons))


def _print_json(records: int, pairs: tuple[ScoredPair, ...]) -> None:
    """A pair to a line, since a whole document of a million would take gigabytes."""
    print(f'{{"records": {records}, "pairs": [')
    for place, pair in enumerate(pairs, 1):
        print(json.dumps(plain(pair)) + ("," if place < len(pairs) else ""))
    print("]}")


def _listing(records: int, pairs: tuple[ScoredPair, ...], reasons: bool) -> str:
    lines = table(
        (pair.score, _("sure") if pair.sure else "", pair.a, pair.b, pair.title) for pair in pairs
    ).splitlines()
    if reasons:
        why = ("; ".join(_(reason.label) for reason in pair.reasons) for pair in pairs)
        lines = [f"{line}\n    {words}" for line, words in zip(lines, why, strict=True)]
    read = ngettext("{count} record read.", "{count} records read.", records)
    likely = _("Likely pairs: {pairs}, of which sure: {sure}.", pairs=len(pairs), sure=sum(pair.sure for pair in pairs))
    return "\n".join([*lines, f"{read} {likely}"])
