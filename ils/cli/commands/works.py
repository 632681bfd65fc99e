from collections.abc import Iterator, Sequence
from pathlib import Path

from ils.cli.invocation import Run, WrongUsage
from ils.cli.output import progress_bar, table, warn
from ils.core.clock import Clock
from ils.core.i18n import _, ngettext
from ils.quality.sources import Described
from ils.quality.works.authority import write_works
from ils.quality.works.describing import describe_work
from ils.quality.works.exporting import export_works
from ils.quality.works.in_files import works_in_files
from ils.quality.works.regrouping import group_works
from ils.quality.works.showing import WorkLine, list_works

_PAGE = 50_000


def command(*files: Path, output: Path | None = None, records_output: Path | None = None, run: Run) -> None:
    """Group editions, translations and carriers into works.

    Args:
        files: MARC files, which need no library. With none, the catalogue's works are brought up to date.
        output: Write the works to this file as UNIMARC authority records.
        records_output: Also write their records, in UNIMARC, each linked to its work by a field 579.
    """
    if records_output and not output:
        raise WrongUsage(_("--records-output needs --output, for the works that the records link to."))
    skipped: list[str] = []
    if files:
        works = _in_files(files, output, records_output, skipped)
    else:
        run.operate(group_works)
        works = []
        while rows := run.operate(list_works, offset=len(works), limit=_PAGE).rows:
            works += rows
        if output:
            skipped += run.operate(export_works, file=output, records_file=records_output).skipped
    for line in skipped:
        warn(line)
    run.answer({"works": works}, lambda: _listing(works))


def _in_files(files: Sequence[Path], output: Path | None, records: Path | None, skipped: list[str]) -> list[WorkLine]:
    lines = []

    def works() -> Iterator[tuple[int, list[Described]]]:
        with progress_bar() as watcher:
            for number, members in enumerate(works_in_files(files, skipped, watcher), 1):
                described = describe_work(members)
                author = described.creators[0].text if described.creators else ""
                names = tuple(member.name for member in members)
                lines.append(WorkLine(number, described.title.text, author, described.year, names))
                yield number, members

    if output:
        skipped += write_works(works(), output, records, Clock().now().date()).skipped
    else:
        for _work in works():
            pass
    return lines


def _listing(works: list[WorkLine]) -> str:
    rows = [(work.title[:60], work.author[:30], work.year or "", " ".join(map(str, work.records))) for work in works]
    return f"{table(rows)}\n{ngettext('{count} work', '{count} works', len(works))}".lstrip()
