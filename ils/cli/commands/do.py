import os
from typing import Annotated

from cyclopts import Parameter

from ils.cli.invocation import Run, WrongUsage, ask_secret, password
from ils.cli.output import progress_bar, say, table, warn
from ils.core.arguments import KEEP
from ils.core.arguments import Parameter as Declared
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import ChosenPassword, Password
from ils.core.results import plain
from ils.core.session import role_named
from ils.core.transactions import TRANSACTIONS, Transaction, declared
from roles.table import DIRECT, Role, is_direct, is_granted

USAGE = "ils do TRANSACTION name=value… --user WHO --role ROLE"


def command(
    transaction: str = "",
    /,
    *pairs: str,
    user: str = "",
    role: str = "",
    describe: Annotated[bool, Parameter(name=["--help", "-h"])] = False,
    run: Run,
) -> None:
    """Run one transaction, signed in as at a terminal."""
    if describe:
        say(_manual(declared(transaction)) if transaction else _index())
        return
    if not (transaction and role) or not (user or role_named(role) is Role.L):
        raise WrongUsage(_("Usage: {usage}", usage=USAGE))
    declaration, arguments = declared(transaction), _arguments(pairs)
    library = run.library
    walks_in = role_named(role) is Role.L and library.catalogue_is_open()
    session = library.sign_in(role, user, "" if walks_in else password(_("Password")))
    if session.may_run(transaction):
        _fill_secrets(declaration, arguments)
    with progress_bar() as watcher:
        result = plain(session.run(transaction, watcher, **arguments))
    run.answer({"documents": []} | result)


def _arguments(pairs: tuple[str, ...]) -> dict[str, str]:
    arguments: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        name = name.replace("-", "_")
        if not (name and equals):
            raise WrongUsage(_("“{word}” is not of the form name=value.", word=pair))
        if name in arguments:
            raise WrongUsage(_("{name} is given twice.", name=name))
        arguments[name] = value
    return arguments


def _fill_secrets(declaration: Transaction, arguments: dict[str, str]) -> None:
    for name, parameter in declaration.parameters.items():
        given, secret = arguments.get(name), isinstance(parameter.kind, Password)
        if given and given.startswith("env:") and parameter.kind.may_be_secret:
            if given[4:] not in os.environ:
                raise Invalid(_("The environment has no variable {name}.", name=given[4:]), argument=name)
            arguments[name] = os.environ[given[4:]]
        elif secret and (given == "-" or (given is None and parameter.required)):
            way = _("give {name}=env:VARIABLE", name=name)
            arguments[name] = ask_secret(name, twice=isinstance(parameter.kind, ChosenPassword), otherwise=way)
        elif secret and given:
            warn(_("Others can see a command line. Next time give {name}=env:VARIABLE.", name=name))


def _index() -> str:
    rows = [(name, _(declaration.summary)) for name, declaration in TRANSACTIONS.all().items()]
    return f"{USAGE}\nils do TRANSACTION --help\n\n{table(rows, '  ')}"


def _need(parameter: Declared) -> str:
    if parameter.required:
        return _("required")
    if parameter.default is KEEP or parameter.default in (None, "", ()):
        return ""
    return _("default {value}", value=parameter.kind.written(parameter.default))


def _manual(declaration: Transaction) -> str:
    name = declaration.name
    holders = [role.value for role in Role if is_granted(role, name)] + [DIRECT] * is_direct(name)
    rows = [(p.name, _need(p), p.kind.described()) for p in declaration.parameters.values()]
    parts = (
        f"{name}: {_(declaration.summary)}",
        declaration.description.partition("\n")[2].strip(),
        _("Roles: {roles}", roles=" ".join(holders)),
        table(rows, "  "),
    )
    return "\n\n".join(filter(None, parts))
