"""Grouping the records of files into works, with no library."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ils.core.i18n import _
from ils.core.work import Watcher
from ils.marc.describe import describe
from ils.marc.record import Record as MarcRecord
from ils.quality.matching.grouping import works_among
from ils.quality.matching.works import work_profile_of
from ils.quality.sources import Described, advancing, from_files


def works_in_files(paths: Sequence[Path], skipped: list[str], watcher: Watcher | None) -> Iterator[list[Described]]:
    """The records of each work. They are held packed until their work is asked for."""
    packed, profiles = [], []
    for name, marc, summary in from_files(paths, skipped, watcher):
        packed.append((name, marc.pack(), marc.flavour))
        profiles.append(work_profile_of(marc, summary))
    for group in works_among(profiles, advance=advancing(watcher, _("Grouping records into works"))):
        records = [(packed[at][0], MarcRecord.unpack(*packed[at][1:])) for at in group]
        yield [Described(name, marc, describe(marc)) for name, marc in records]
