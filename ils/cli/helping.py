"""Help and complaints about usage, in the person's language: Cyclopts's own are in English."""

import inspect
import re
import shutil
import textwrap
from collections.abc import Mapping, Sequence

import cyclopts
from cyclopts import Argument, exceptions

from ils.core.i18n import _


def help_texts(docstring: str) -> tuple[list[str], dict[str, str]]:
    """A command's paragraphs, and what it says of each argument. Each is a message to translate."""
    about, _heading, arguments = docstring.partition("\nArgs:\n")
    described = re.findall(r"^    (\w+): (.*(?:\n     .*)*)", arguments, re.MULTILINE)
    paragraphs = [" ".join(paragraph.split()) for paragraph in about.strip().split("\n\n")]
    return paragraphs, {name: " ".join(text.split()) for name, text in described}


def _texts_of(app: cyclopts.App) -> tuple[list[str], dict[str, str]]:
    return help_texts(inspect.getdoc(app.default_command) or "")


def _width() -> int:
    return max(min(shutil.get_terminal_size().columns, 100), 60)


def _listed(heading: str, rows: Sequence[tuple[str, str]]) -> str:
    margin = max((len(name) for name, _text in rows), default=0) + 4
    lines = (
        textwrap.fill(text, _width(), initial_indent=f"  {name}".ljust(margin), subsequent_indent=" " * margin)
        or f"  {name}"
        for name, text in rows
    )
    return "\n".join((heading, *lines)) if rows else ""


def _name(argument: Argument) -> str:
    return argument.name if argument.name.startswith("-") else argument.name.upper()


def _row(argument: Argument, described: Mapping[str, str]) -> tuple[str, str]:
    default, notes = argument.field_info.default, [_(described.get(argument.field_info.name, ""))]
    if choices := argument.get_choices():
        notes.append(_("One of: {choices}.", choices=", ".join(choices)))
    if argument.required:
        notes.append(_("It is needed."))
    elif default and default is not inspect.Parameter.empty:
        notes.append(_("Unless given: {value}.", value=default))
    return ", ".join(name for name in argument.names if name not in argument.negatives), " ".join(filter(None, notes))


def manual(app: cyclopts.App, name: str, others: Mapping[str, cyclopts.App]) -> str:
    """How one command is used; `others` are the commands under it."""
    paragraphs, described = _texts_of(app)
    arguments = [each for each in app.assemble_argument_collection() if each.parse and each.show]
    placed = [
        each.field_info.name.upper() + "…" * each.is_var_positional() for each in arguments if each.index is not None
    ]
    usage = " ".join(filter(None, ("ils", name, *[_("[COMMAND]")] * bool(others), *placed, _("[OPTIONS]"))))
    shared = [
        ("--db", _("The library: a path or a URL. ILS_DB names it too.")),
        ("--json", _("Print one JSON document.")),
        ("--help, -h", _("Show this help.")),
        *[("--version", _("Show the version."))] * bool(others),
    ]
    summaries = [(word, _(_texts_of(each)[0][0])) for word, each in others.items()]
    parts = (
        _("Usage: {usage}", usage=usage),
        *(textwrap.fill(_(paragraph), _width()) for paragraph in paragraphs),
        _listed(_("Commands"), summaries),
        _listed(_("Arguments and options"), [*(_row(each, described) for each in arguments), *shared]),
    )
    return "\n\n".join(filter(None, parts))


def complaint(error: cyclopts.CycloptsError, commands: Sequence[str]) -> str:
    name = _name(error.argument) if error.argument else ""
    match error:
        case exceptions.UnknownOptionError():
            return _("There is no option {name}.", name=error.token.keyword or error.token.value)
        case exceptions.UnknownCommandError() | exceptions.UnusedCliTokensError() if error.unused_tokens:
            return _unexpected(error.unused_tokens[0], () if error.command_chain else commands)
        case exceptions.MissingArgumentError():
            return _("{name} needs a value.", name=name)
        case exceptions.RepeatArgumentError():
            return _("{name} is given twice.", name=name)
        case exceptions.CoercionError(token=token) if token and error.argument:
            refusal = _("{name} cannot be “{text}”.", name=name, text=token.value)
            if choices := error.argument.get_choices():
                return f"{refusal} {_('One of: {choices}.', choices=', '.join(choices))}"
            return refusal
    return str(error)


def _unexpected(word: str, commands: Sequence[str]) -> str:
    from difflib import get_close_matches

    if not commands:
        return _("“{word}” was not expected.", word=word)
    message = _("There is no command “{word}”.", word=word)
    if close := get_close_matches(word, commands, n=3):
        message += " " + _("Did you mean {names}?", names=", ".join(close))
    return message
