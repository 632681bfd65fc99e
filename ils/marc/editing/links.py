"""Adding and removing the fields that name a series or another related title."""

from ils.core.folding import fold
from ils.marc.describe import describe
from ils.marc.editing.splicing import copy_of, insert
from ils.marc.flavours import builders
from ils.marc.marc21 import links as marc21
from ils.marc.record import Field, Record
from ils.marc.summary import Link
from ils.marc.unimarc import links as unimarc
from schema.terms.catalogue import Flavour, Relation

STATEMENT_TAGS = {Flavour.MARC21: ("440", "490"), Flavour.UNIMARC: ("225",)}
_LINK_TAGS = {Flavour.MARC21: (*marc21.LINK_TAGS, *marc21.SERIES_TAGS), Flavour.UNIMARC: unimarc.LINK_TAGS}


def linking_fields(record: Record) -> list[tuple[Field, Link]]:
    """Each field that names another title, with what it says when read alone."""
    coded = [field for field in record.fields if field.tag in ("008", "101")]  # the language, for articles
    return [
        (field, link)
        for field in record.tagged(*STATEMENT_TAGS[record.flavour], *_LINK_TAGS[record.flavour])
        for link in describe(Record(record.leader, [*coded, field], record.flavour)).links[:1]
    ]


def _names_the_same(one: Link, other: Link) -> bool:
    if one.control_number and other.control_number:
        return one.control_number == other.control_number
    if one.title and other.title:
        return fold(one.title) == fold(other.title)
    return bool(one.standard_number) and one.standard_number == other.standard_number


def without_link(record: Record, link: Link) -> Record:
    """A series goes with its statement, since that alone would bring it back."""
    relations = {link.relation, Relation.MERGED_INTO} if link.relation is Relation.RELATED else {link.relation}
    found = linking_fields(record)
    gone = [field for field, own in found if own.relation in relations and _names_the_same(own, link)]
    result = Record(record.leader, [field for field in record.fields if field not in gone], record.flavour)
    if link.relation is Relation.SERIES:
        others = {fold(each.title) for each in describe(record).links}
        orphans = {fold(each.title) for each in describe(result).links} - others
        result.fields = [f for f in result.fields if not any(f == o and fold(k.title) in orphans for o, k in found)]
    return result


def with_link(record: Record, link: Link) -> Record:
    """In the place of any of its kind that names the same title. A series keeps the statement that it has."""
    make, language = builders(record.flavour), describe(record).language
    same = [
        (f, own) for f, own in linking_fields(record) if own.relation is link.relation and _names_the_same(own, link)
    ]
    link = link._replace(numbering=link.numbering or next((own.numbering for _field, own in same), ""))
    stated = [f for f, own in same if f.tag in STATEMENT_TAGS[record.flavour] and own.numbering == link.numbering]
    result = copy_of(record)
    result.fields = [field for field in record.fields if field in stated or field not in dict(same)]
    fields = make.series(link, language) if link.relation is Relation.SERIES else [make.link(link, language)]
    insert(result, fields[-1:] if stated else fields)
    return result
