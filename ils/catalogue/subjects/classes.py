"""The file of class numbers, each with a caption in any number of languages."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial

from sqlalchemy import delete, func, select, update

from ils.catalogue.changes.journal import Outcome, Saved, enter_change
from ils.catalogue.levels import level_for, require_level
from ils.catalogue.saving import rewrite_records
from ils.catalogue.subjects.captions import caption_in, class_for, remove_caption, reworded, save_caption
from ils.catalogue.subjects.marking import without_stars
from ils.catalogue.subjects.refs import ClassText, class_named, classes_like, find_class
from ils.core import codes, i18n
from ils.core.arguments import KEEP, Keep
from ils.core.bulk import batched
from ils.core.code_lists import Language
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _, ngettext
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc import summary
from ils.marc.editing.form import unqualified
from ils.marc.editing.lists import Classes
from ils.marc.editing.splicing import copy_of
from ils.marc.marks import typed
from ils.marc.record import Record as MarcRecord
from ils.search.access_points import in_classes
from ils.search.keys import class_key
from schema.catalogue import Record
from schema.holdings import Item
from schema.subjects import ClassCaption, ClassNumber, RecordClass
from schema.terms.catalogue import CatalogueFile, ChangeKind, Flavour, Scheme


@dataclass(frozen=True)
class Caption:
    language: str
    text: str
    marked: str | None
    level: int


@dataclass(frozen=True)
class ClassLine:
    id: int
    number: str
    scheme: Scheme
    captions: tuple[Caption, ...]
    """The one in the reader's language first."""
    records: int


def own_language() -> str:
    return codes.language_code(i18n.language()) or "eng"


def captions_of(work: Work, class_ids: list[int]) -> dict[int, list[Caption]]:
    found: dict[int, list[Caption]] = defaultdict(list)
    captions = select(ClassCaption).order_by(ClassCaption.language != own_language(), ClassCaption.id)
    for some in batched(class_ids):
        for row in work.db.scalars(captions.where(ClassCaption.class_number_id.in_(some))):
            found[row.class_number_id].append(Caption(row.language, row.text, row.marked, row.level))
    return found


def language_meant(work: Work, owner: ClassNumber, language: str) -> str:
    """If none is named: the actor's own, or failing that the one in which the class has its first caption."""
    return language or next((caption.language for caption in captions_of(work, [owner.id])[owner.id]), own_language())


def _records_in(work: Work, owner: ClassNumber) -> list[int]:
    return list(work.db.scalars(in_classes(select(ClassNumber.id).filter_by(id=owner.id)).ids(work.db)))


def _sound_number(number: str, scheme: Scheme, argument: str) -> str:
    """It must read back from a record as it is, or the record would get another class."""
    probe = MarcRecord("", [], Flavour.MARC21)
    Classes(probe).write([summary.ClassNumber(scheme, typed(number))])
    read = Classes(probe).read()
    if not read:
        message = _("“{number}” is not a Dewey number, such as 945.05. Say which scheme it belongs to.")
        raise Invalid(message.format(number=number), argument=argument)
    return read[0].number


@transaction("class.list", Access.READ)
def list_classes(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[ClassLine]:
    """List the class numbers, or those that begin with `find` or have its words in a caption."""
    counts = [
        select(func.count()).where(model.class_number_id == ClassNumber.id).scalar_subquery()
        for model in (Record, RecordClass)
    ]
    query = select(ClassNumber.id, ClassNumber.number, ClassNumber.scheme, counts[0] + counts[1])
    query = query.where(classes_like(find)).order_by(ClassNumber.key, ClassNumber.id)
    found = page(work, query, offset, limit, lambda *row: row)
    captions = captions_of(work, [row[0] for row in found.rows])
    return Page(
        found.total, tuple(ClassLine(row[0], row[1], row[2], tuple(captions[row[0]]), row[3]) for row in found.rows)
    )


@transaction("class.create")
def create_class(
    work: Work, number: ClassText, scheme: Scheme = Scheme.DEWEY, caption: Line = "", language: Language = ""
) -> Saved:
    """Add a class number, or a caption to one that records have brought."""
    level_for(work, CatalogueFile.SUBJECTS)
    number, terms = unqualified(number)
    scheme = next((each for each in Scheme if each in terms), scheme)
    owner = class_for(work, _sound_number(number, scheme, "number"), scheme)
    if not caption:
        return Saved(owner.id, owner.number, Outcome.APPLIED)
    return _reword(work, owner, language or own_language(), caption)


def _reword(work: Work, owner: ClassNumber, language: str, text: str) -> Saved:
    held = caption_in(work, owner, language)
    if text:
        return save_caption(work, owner, reworded(owner, held, language, without_stars(typed(text))))
    if held is None:
        return Saved(owner.id, owner.number, Outcome.UNCHANGED)
    return Saved(owner.id, owner.number, Outcome.APPLIED, remove_caption(work, held).id)


def _renumbered(old: summary.ClassNumber, new: summary.ClassNumber, marc: MarcRecord) -> MarcRecord:
    area = Classes(copy_of(marc))
    meant = (old.scheme, class_key(old.number))
    area.write([new if (each.scheme, class_key(each.number)) == meant else each for each in area.read()])
    return area.record


def _renumber(work: Work, owner: ClassNumber, number: str) -> int:
    for caption in captions_of(work, [owner.id])[owner.id]:
        require_level(work, CatalogueFile.SUBJECTS, caption.level, caption.text)
    if find_class(work, number, owner.scheme) not in (None, owner):
        message = _("{number} is in the file already. Move the titles to it by correcting across records.")
        raise Refused(message.format(number=number), argument="new_number")
    records = _records_in(work, owner)
    for some in batched(records):
        highest = work.db.scalars(
            select(Record).where(Record.id.in_(some)).order_by(Record.level.desc()).limit(1)
        ).one()
        require_level(work, CatalogueFile.TITLES, highest.level, highest.title)
    old, new = (summary.ClassNumber(owner.scheme, text) for text in (owner.number, number))
    label = _("{old}, renumbered {new}", old=old.number, new=number)
    change = enter_change(work, CatalogueFile.SUBJECTS, ChangeKind.EDIT, label).id
    owner.number, owner.key = number, class_key(number)
    work.db.execute(update(ClassCaption).filter_by(class_number_id=owner.id).values(changed_at=work.now))
    rewrite_records(work, records, partial(_renumbered, old, new))
    return change


@transaction("class.edit")
def edit_class(
    work: Work,
    number: ClassText,
    scheme: Scheme | None = None,
    caption: Line | Keep = KEEP,
    language: Language = "",
    new_number: Line = "",
) -> Saved:
    """Change a class number's caption in one language, or the number itself in every record.

    An empty caption removes it. Below the caption's level, its correction becomes a proposal.
    """
    level_for(work, CatalogueFile.SUBJECTS)
    owner = class_named(work, number, scheme)
    saved = Saved(owner.id, owner.number, Outcome.UNCHANGED)
    if new_number and (wanted := _sound_number(new_number, owner.scheme, "new_number")) != owner.number:
        saved = replace(saved, title=wanted, state=Outcome.APPLIED, change=_renumber(work, owner, wanted))
    captioned = saved if caption is KEEP else _reword(work, owner, language_meant(work, owner, language), caption)
    return saved if captioned.state is Outcome.UNCHANGED else captioned


@transaction("class.delete")
def delete_class(work: Work, number: ClassText, scheme: Scheme | None = None) -> Saved:
    """Delete a class number that no record has, with its captions."""
    level_for(work, CatalogueFile.SUBJECTS)
    owner = class_named(work, number, scheme)
    if used := len(_records_in(work, owner)):
        raise Refused(
            ngettext("{count} record has this class number.", "{count} records have this class number.", used)
        )
    for caption in work.db.scalars(select(ClassCaption).filter_by(class_number_id=owner.id)).all():
        remove_caption(work, caption)
    own_class = select(Record.class_number_id).where(Record.id == Item.record_id).scalar_subquery()
    work.db.execute(update(Item).filter_by(class_number_id=owner.id).values(class_number_id=own_class))
    saved = Saved(owner.id, owner.number, Outcome.APPLIED)
    work.db.execute(delete(ClassNumber).filter_by(id=owner.id))
    return saved
