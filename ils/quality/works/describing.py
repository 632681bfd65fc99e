"""The work record, gathered from the records of the work."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ils.core import codes
from ils.core.folding import fold
from ils.marc.marks import unmarked
from ils.marc.names import CREATORS
from ils.marc.summary import ClassNumber, Name, Title
from ils.quality.matching.agents import agent_of, same_agent
from ils.quality.matching.works import creators_of, original_titles
from ils.quality.sources import Described
from schema.terms.catalogue import Flavour, Genre, Part, TitleKind

_SUMMARY_TAGS = {Flavour.MARC21: "520", Flavour.UNIMARC: "330"}
_AUDIENCE_TAGS = {Flavour.MARC21: "521", Flavour.UNIMARC: "333"}


@dataclass(frozen=True)
class WorkDescription:
    title: Title
    language: str
    year: int | None
    variants: tuple[Title, ...]
    creators: tuple[Name, ...]
    genre: Genre
    audience: str
    summary: str
    subjects: tuple[str, ...]
    classes: tuple[ClassNumber, ...]


def translators_of(record: Described) -> list[str]:
    return [name.text for name in record.summary.names if name.part is Part.TRANSLATOR]


def _source_language(record: Described) -> str:
    """That from which the record says it was translated."""
    tag, code = ("041", "h") if record.marc.flavour is Flavour.MARC21 else ("101", "c")
    field = record.marc.first(tag)
    language = codes.language_from_marc(field.get(code)[:3]) if field else ""
    return "" if language == record.summary.language else language


def _is_translation(record: Described) -> bool:
    names_original = any(title.kind is TitleKind.ORIGINAL for title in record.summary.other_titles)
    return bool(names_original or _source_language(record) or translators_of(record))


def _filed(title: Title) -> str:
    return fold(title.text[title.skip :])


def _commonest(titles: Sequence[Title]) -> Title:
    """The earliest of those given most often."""
    counts = Counter(map(_filed, titles))
    return max(titles, key=lambda title: counts[_filed(title)])


def _notes(records: Iterable[Described], tags: dict[Flavour, str]) -> list[str]:
    return [unmarked(field.get("a")) for r in records for field in r.marc.tagged(tags[r.marc.flavour])]


def _creators(records: Sequence[Described]) -> tuple[Name, ...]:
    """Each once. Someone who only translated or illustrated another of the editions is none."""
    helpers = {n.text for r in records for n in r.summary.names if n.part not in (*CREATORS, Part.CONTRIBUTOR)}
    found: list[Name] = []
    for name in (name for record in records for name in creators_of(record.summary)):
        agent = agent_of(name.text, name.type)
        if (name.main or name.text not in helpers) and not any(
            same_agent(agent, agent_of(n.text, n.type)) for n in found
        ):
            found.append(name)
    return tuple(found)


def describe_work(members: Iterable[Described]) -> WorkDescription:
    records = sorted(members, key=lambda record: (_is_translation(record), record.summary.year or 9999))
    summaries = [record.summary for record in records]
    named = [title for summary in summaries for title in original_titles(summary)]
    untranslated = [record.summary for record in records if not _is_translation(record)]
    title = _commonest(named or [summary.title for summary in untranslated or summaries])
    titled_so = [summary for summary in untranslated if _filed(summary.title) == _filed(title)]
    languages = (*map(_source_language, records), *(summary.language for summary in titled_so))
    variants = {_filed(each): each for each in reversed([*(summary.title for summary in summaries), *named])}
    subjects = {fold(each.text): each.text for summary in summaries for each in summary.subjects}
    genres = Counter(summary.genre for summary in summaries if summary.genre is not Genre.TEXT)
    if len(genres) > 1 or genres[Genre.SOUND] < len(summaries):  # a reading is a text too
        del genres[Genre.SOUND]
    return WorkDescription(
        title=title,
        language=next(filter(None, languages), ""),
        year=min((summary.year for summary in summaries if summary.year), default=None),
        variants=tuple(each for filed, each in sorted(variants.items()) if filed != _filed(title)),
        creators=_creators(records),
        genre=genres.most_common(1)[0][0] if genres else Genre.TEXT,
        audience=next(iter(_notes(records, _AUDIENCE_TAGS)), ""),
        summary=max(_notes(records, _SUMMARY_TAGS), key=len, default=""),
        subjects=tuple(subjects.values()),
        classes=tuple(dict.fromkeys(each for summary in summaries for each in summary.classes)),
    )
