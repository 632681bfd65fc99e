"""Whether two records are of one work: an author in common, and the same title or the same original title."""

import re
from typing import NamedTuple

from ils.marc.names import CREATORS, guessed_type
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import CONTINUING, Name, Summary, Title
from ils.quality.matching.agents import Agent, agent_of, dates_conflict, same_forename, same_surname
from ils.quality.matching.compare_titles import part_finding
from ils.quality.matching.findings import Finding
from ils.quality.matching.titles import Wording, title_of, wording_of
from ils.quality.matching.wording import latin_words, numerals, sound, unmatched
from schema.terms.catalogue import Flavour, Genre, Nature, Part, Relation, TitleKind

MOST_CREATORS, MOST_TITLES = 3, 4
_KEY_LENGTHS = (9, 4, 2, 2, 1)
_GATHERERS = (Part.EDITOR, Part.COMPILER, Part.CONTRIBUTOR, Part.ISSUING_BODY, Part.DIRECTOR)
_OWN_KINDS = (Genre.VIDEO, Genre.MAP, Genre.IMAGE, Genre.OBJECT)
_COLLECTIVE = re.compile(
    r"(?:works|selections|oeuvres|werke|opere|poems|plays|novels|short stories|essays|correspondence|laws etc"
    r"|treaties etc|prose works|speeches)\b"
)
_FORM_WORDS = frozenset(
    "novel romance tale tales story stories roman romanzo recit nouvelle nouvelles comedie comedy tragedy tragedie"  # noqa: SIM905
    " drame play piece poem poems texte text integral edition illustrated unabridged choix extraits".split()
)


class WorkProfile(NamedTuple):
    titles: tuple[Wording, ...]
    """Its own, then those of its original and its translations. Empty if the record is left out of works."""
    creators: tuple[Agent, ...]
    is_anonymous: bool
    """Its creators are only editors, or it has none."""
    kind: Genre
    """A film of a novel is another work; a reading of it is not."""
    keys: tuple[str, ...]


def creators_of(summary: Summary) -> list[Name]:
    return [name for name in summary.names if name.part in CREATORS]


def original_titles(summary: Summary) -> list[Title]:
    """A collective title such as `Works. Selections` names no one work."""
    return [
        title
        for title in summary.other_titles
        if title.kind in (TitleKind.UNIFORM, TitleKind.ORIGINAL)
        and not _COLLECTIVE.match(" ".join(latin_words(title.text)))
    ]


def is_left_out(marc: MarcRecord, summary: Summary) -> bool:
    """Serials, made-up collections, and several works under one cover with no title for the whole."""
    if summary.nature in (*CONTINUING, Nature.COLLECTION) or not summary.title.text:
        return True
    originals = {(title.kind, wording_of(title.text).opening) for title in original_titles(summary)}
    if len(originals) > len({kind for kind, _title in originals}):  # translations of two works
        return True
    if marc.flavour is Flavour.UNIMARC:
        return any(len(field.values("ac")) > 1 for field in marc.tagged("200"))
    return any(re.search(" ;\\s*(?:\x1fb)?[A-Z]", field.data.partition("\x1fc")[0]) for field in marc.tagged("245"))


def basic_key(title: Title, author: Agent | None) -> str:
    """Sudoc's key: the beginnings of five words of the title, and of the author's name."""
    filed = latin_words(title.text[title.skip :])
    beginnings = [word[:length] for word, length in zip(filed, _KEY_LENGTHS, strict=False)]
    return " ".join([*beginnings, author.key[:4]] if author else beginnings)


def work_profile_of(marc: MarcRecord, summary: Summary) -> WorkProfile:
    kind = summary.genre if summary.genre in _OWN_KINDS else Genre.TEXT
    if is_left_out(marc, summary):
        return WorkProfile((), (), True, kind, ())
    authors = creators_of(summary)
    names = authors or [name for name in summary.names if name.part in _GATHERERS]
    creators = tuple(agent for name in names for agent in _agents(name))[:MOST_CREATORS]
    translations = [
        Title(TitleKind.VARIANT, k.title, k.skip) for k in summary.links if k.relation is Relation.TRANSLATED_AS
    ]
    originals = original_titles(summary)
    others = (originals + translations)[:MOST_TITLES]
    own = title_of(marc, summary)
    # The original's title is that of the whole, so a volume of a translation keeps its number.
    titles = (_without_author(own, creators), *(_as_part(wording_of(title.text), own) for title in others))
    keys = {basic_key(title, agent) for title in (summary.title, *others) for agent in creators}
    keys |= {f"{agent.key[:4]}/{word}" for title in titles for word in _ends(title) for agent in creators}
    if not authors:
        keys |= {title.opening[:40] for title in titles}
    return WorkProfile(titles, creators, not authors, kind, tuple(sorted(keys)))


def _agents(name: Name) -> list[Agent]:
    """Some systems put several names in one field."""
    entries = name.source.values("a")
    if len(entries) < 2:
        return [agent_of(name.text, name.type)]
    return [agent_of(entry, guessed_type(entry)) for entry in entries]


def _without_author(title: Wording, creators: tuple[Agent, ...]) -> Wording:
    """`Contes de Perrault` and `Shakespeare's Hamlet` also open as `Contes` and `Hamlet`."""
    if not creators or creators[0].is_body:
        return title
    author, found = creators[0], title.opening.split()
    named = [at for at, word in enumerate(found) if sound(word) in author.surname.split() or word in author.forenames]
    at_an_end = named in (list(range(len(named))), list(range(len(found) - len(named), len(found))))
    if not (at_an_end and 0 < len(named) < len(found) and any(sound(found[at]) == author.key for at in named)):
        return title
    return title._replace(opening=" ".join(word for at, word in enumerate(found) if at not in named))


def _as_part(title: Wording, own: Wording) -> Wording:
    return title if title.part_number or not own.part_number else title._replace(part_number=own.part_number)


def _ends(title: Wording) -> list[str]:
    """A slip seldom falls in both the first word and the last."""
    found = title.opening.split()
    return [sound(word)[:4] for word in found[:1] + found[-1:]]


def _same_creator(ours: Agent, theirs: Agent) -> bool:
    if not same_surname(ours, theirs) or dates_conflict(ours, theirs):
        return False
    if not (ours.forenames and theirs.forenames):
        return True
    return any(
        same_forename(one.forenames[0], name)
        for one, other in ((ours, theirs), (theirs, ours))
        for name in other.forenames
    )


def _same_words(ours: str, theirs: str) -> bool:
    if ours.replace(" ", "") == theirs.replace(" ", ""):
        return bool(ours)
    our_words, their_words = ours.split(), theirs.split()
    if len(our_words) == len(their_words) > 4 and (ours.startswith(theirs) or theirs.startswith(ours)):
        return not our_words[-1].isdigit()  # cut short in its last word
    return bool(ours and theirs) and not (unmatched(our_words, their_words) or unmatched(their_words, our_words))


def _same_title(ours: Wording, theirs: Wording) -> bool:
    if part_finding(ours, theirs) in (Finding.PART_OTHER, Finding.PART_ONE):
        return False
    if not any(_same_words(first, second) for first in ours.forms for second in theirs.forms):
        return False
    our_rest, their_rest = (title.whole.partition(title.opening)[2].split() for title in (ours, theirs))
    our_own, their_own = unmatched(our_rest, theirs.whole.split()), unmatched(their_rest, ours.whole.split())
    if numerals(our_own) and numerals(their_own):
        return False
    if not _FORM_WORDS.isdisjoint(our_rest + their_rest):  # "a novel" describes the book, and does not name it
        return True
    # Subtitles that each say something of their own tell apart the books of a series that all begin alike.
    return not (our_own and their_own)


def same_work(a: WorkProfile, b: WorkProfile) -> bool:
    if a.kind is not b.kind or not (a.titles and b.titles):
        return False
    if any(_same_creator(ours, theirs) for ours in a.creators for theirs in b.creators):
        return any(_same_title(ours, theirs) for ours in a.titles for theirs in b.titles)
    if not (a.is_anonymous and b.is_anonymous):
        return False
    # With no author to go by, a cataloguer must have named the work.
    return any(
        _same_words(named.whole, title.whole) and named.part_number == title.part_number
        for one, other in ((a, b), (b, a))
        for named in one.titles[1:]
        for title in other.titles
    )
