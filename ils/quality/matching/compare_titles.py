"""Comparing two titles word by word, since one word is all that parts `Little men` from `Little women`."""

from collections.abc import Iterator

from ils.quality.matching.findings import Finding
from ils.quality.matching.profile import Profile
from ils.quality.matching.titles import Wording
from ils.quality.matching.wording import numerals, unmatched

SHORT, LONG = 2, 6


def title_findings(a: Profile, b: Profile) -> Iterator[Finding]:
    ours, theirs = a.title, b.title
    our_words, their_words = ours.whole.split(), theirs.whole.split()
    only_ours, only_theirs = unmatched(our_words, their_words), unmatched(their_words, our_words)
    title = _proper(ours, theirs, only_ours, only_theirs)
    if title in (Finding.TITLE_OTHER, Finding.TITLE_WORD, Finding.TITLE_MUCH_LONGER) and _is_parallel(a, b):
        yield Finding.TITLE_PARALLEL
    else:
        yield title
        if subtitle := _subtitle(ours, theirs, only_ours, only_theirs):
            yield subtitle
    if _numbers_conflict(numerals(only_ours), numerals(only_theirs)):
        yield Finding.TITLE_NUMBER
    shared = len(our_words) - len(only_ours)
    if shared <= SHORT and len(their_words) - len(only_theirs) <= SHORT:
        yield Finding.TITLE_SHORT
    elif shared >= LONG:
        yield Finding.TITLE_LONG
    if part := part_finding(ours, theirs):
        yield part


def _proper(ours: Wording, theirs: Wording, only_ours: list[str], only_theirs: list[str]) -> Finding:
    if not (ours.proper and theirs.proper):
        return Finding.TITLE_OTHER
    if ours.proper.replace(" ", "") == theirs.proper.replace(" ", ""):
        return Finding.TITLE_SAME
    our_words, their_words = ours.proper.split(), theirs.proper.split()
    our_own = [word for word in our_words if word in only_ours]
    their_own = [word for word in their_words if word in only_theirs]
    if not (our_own or their_own):
        return Finding.TITLE_SLIP if abs(len(our_words) - len(their_words)) < 2 else Finding.TITLE_RUN_IN
    if not (our_own and their_own) and not ours.forms.isdisjoint(theirs.forms):
        return Finding.TITLE_RUN_IN
    shared = min(len(our_words) - len(our_own), len(their_words) - len(their_own))
    if our_own and their_own:
        few = min(len(our_own), len(their_own)) == 1 and shared >= 2
        return Finding.TITLE_WORD if few else Finding.TITLE_OTHER
    return Finding.TITLE_LONGER if len(our_own or their_own) * 2 <= shared else Finding.TITLE_MUCH_LONGER


def _subtitle(ours: Wording, theirs: Wording, only_ours: list[str], only_theirs: list[str]) -> Finding | None:
    our_rest, their_rest = (title.whole.removeprefix(title.opening).split() for title in (ours, theirs))
    our_own = [word for word in our_rest if word in only_ours]
    their_own = [word for word in their_rest if word in only_theirs]
    if not (our_own or their_own):
        return Finding.SUBTITLE_SAME if our_rest or their_rest else None
    if not (our_rest and their_rest):
        return Finding.SUBTITLE_ONE
    if not (our_own and their_own):
        return Finding.SUBTITLE_LONGER
    alien = min(len(our_own) / len(our_rest), len(their_own) / len(their_rest))
    return Finding.SUBTITLE_WORD if alien < 0.5 else Finding.SUBTITLE_OTHER


def _is_parallel(a: Profile, b: Profile) -> bool:
    return any(
        title in theirs.other_titles
        for ours, theirs in ((a, b), (b, a))
        for title in (ours.title.proper, ours.title.whole)
    )


def _numbers_conflict(ours: list[str], theirs: list[str]) -> bool:
    """`1914-18` is no other number than `1914-1918`."""

    def has_own(some: list[str], others: list[str]) -> bool:
        return any(not any({len(n), len(m)} == {2, 4} and n[-2:] == m[-2:] for m in others) for n in some)

    return has_own(ours, theirs) and has_own(theirs, ours)


def part_finding(ours: Wording, theirs: Wording) -> Finding | None:
    if ours.part_number and theirs.part_number:
        first, second = sorted((ours, theirs), key=lambda title: len(title.part_number))
        if not f"{second.part_number} ".startswith(f"{first.part_number} ") and ours.whole != theirs.whole:
            return Finding.PART_OTHER
        if not (ours.part_name and theirs.part_name):
            return Finding.PART_SAME
    lacking = [
        bool(unmatched([*numerals(one.part_number.split()), *one.part_name.split()], other.whole.split()))
        for one, other in ((ours, theirs), (theirs, ours))
        if one.part_number or one.part_name
    ]
    if not any(lacking):
        return Finding.PART_SAME if lacking else None
    return Finding.PART_OTHER if sum(lacking) == 2 else Finding.PART_ONE
