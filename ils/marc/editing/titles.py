"""A title between the form, where `*` says how it files, and the field that holds it."""

from ils.marc.editing.splicing import with_subfield
from ils.marc.marks import split_typed
from ils.marc.punctuation import trimmed
from ils.marc.record import Field


def starred(text: str, skip: int, language: str) -> str:
    """With `*` wherever the form would otherwise file it differently."""
    return f"{text[:skip]}*{text[skip:]}" if skip or split_typed(text, language) != (text, 0) else text


def with_title(field: Field, model: Field, code: str, order: str) -> Field:
    """The model's title, with its marks or its count of characters that do not file."""
    marked = trimmed(model.get("t") or model.get("a"))
    changed = with_subfield(field, code, marked, order) or field
    counts = field.tag in ("245", "440", "830") and model.tag in ("245", "830")
    second = model.data[1] if counts else " " if field.tag == "200" and field.data[1] > "1" else field.data[1]
    return Field(field.tag, changed.data[0] + second + changed.data[2:])
