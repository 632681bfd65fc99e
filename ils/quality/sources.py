"""Records to compare, from files or from the catalogue."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ils.catalogue.store import marc_of
from ils.core.bulk import batched
from ils.core.errors import Invalid
from ils.core.i18n import _, ngettext
from ils.core.work import Progress, Watcher, Work
from ils.marc.describe import describe
from ils.marc.detect import RecordKind, kind_of
from ils.marc.reading import MarcFile
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import Summary
from ils.quality.matching.pairing import Advance

_REPORT_EVERY = 1000
MOST_SKIPPED_NAMED = 100


class Described(NamedTuple):
    name: int | str
    """Its number in the catalogue, or its 001 in a file."""
    marc: MarcRecord
    summary: Summary


def advancing(watcher: Watcher | None, text: str) -> Advance | None:
    return (lambda fraction: watcher(Progress(text, fraction))) if watcher else None


def from_files(paths: Iterable[Path], skipped: list[str], watcher: Watcher | None = None) -> Iterator[Described]:
    """Records that cannot be read are named in `skipped`, and the rest go on."""
    for path in paths:
        read, problem = 0, _("It holds no bibliographic record.")
        with _opened(path) as entries:
            for entry in entries:
                if entry.record is None:
                    problem = entry.problem
                    if len(skipped) < MOST_SKIPPED_NAMED:
                        message = _("{file}, record {position}, set aside: {message}")
                        skipped.append(message.format(file=path.name, position=entry.position, message=problem))
                elif kind_of(entry.record) is RecordKind.BIBLIOGRAPHIC:
                    read += 1
                    name = entry.record.control("001").strip() or f"{path.name}#{entry.position}"
                    yield Described(name, entry.record, describe(entry.record))
                if watcher and not entry.position % _REPORT_EVERY:
                    watcher(Progress(_read_so_far(entry.position), entries.fraction_read))
        if not read:
            raise Invalid(f"{path}: {problem}")


def _opened(path: Path) -> MarcFile:
    try:
        return MarcFile(path)
    except Invalid as error:
        raise Invalid(error.message if str(path) in error.message else f"{path}: {error.message}") from None


def _read_so_far(count: int) -> str:
    return ngettext("{count} record read", "{count} records read", count)


def from_catalogue(work: Work, record_ids: Sequence[int], watcher: Watcher | None = None) -> Iterator[Described]:
    """In the order given; a record that has gone is passed over."""
    for done, some in enumerate(batched(record_ids, _REPORT_EVERY)):
        if watcher and done:
            watcher(Progress(_read_so_far(done * _REPORT_EVERY), done * _REPORT_EVERY / len(record_ids)))
        held = marc_of(work, some)
        yield from (Described(number, held[number], describe(held[number])) for number in some if number in held)
