"""A language's catalogue of messages, read straight from its PO file so that nothing has to be compiled."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "locale"
_ENTRY = re.compile(
    r'^(#,.*fuzzy.*\n(?:#.*\n)*)?(?:msgctxt "(.*)"\n)?msgid "(.*)"\n(?:msgid_plural .*\n)?((?:msgstr.*\n)+)',
    re.MULTILINE,
)
_FORM = re.compile(r'^msgstr\S* "(.*)"$', re.MULTILINE)
_ESCAPE = re.compile(r"\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r"}


@dataclass(frozen=True)
class Translations:
    forms: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    """By context and English text: the translation, or one for each plural form."""
    form_for: Callable[[int], int] = lambda count: int(count != 1)

    def text(self, context: str, message: str) -> str:
        found = self.forms.get((context, message)) or self.forms.get(("", message))
        return found[0] if found else str(message)

    def counted(self, one: str, many: str, count: int) -> str:
        found = self.forms.get(("", one), ())
        return found[self.form_for(count)] if len(found) > 1 else one if count == 1 else many


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1], escape[1]), text) if "\\" in text else text


def read_translations(po: str) -> Translations:
    """Fuzzy and unfinished entries are left out, and so are shown in English."""
    from gettext import c2py

    forms = {}
    for fuzzy, context, message, rest in _ENTRY.findall(po.replace('"\n"', "") + "\n"):
        texts = _FORM.findall(rest)
        if texts and all(texts) and not fuzzy:
            forms[_unescaped(context), _unescaped(message)] = [*map(_unescaped, texts)]
    rule = re.search(r"plural=([^;\n]+)", forms.pop(("", ""), [""])[0])
    return Translations(forms, c2py(rule[1])) if rule else Translations(forms)


@cache
def translations(language: str) -> Translations:
    file = FOLDER / f"{language}.po"
    return read_translations(file.read_text("utf-8")) if file.exists() else Translations()
