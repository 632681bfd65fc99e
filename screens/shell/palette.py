"""The command palette: whatever the role may do, by a few letters of its name or by its code."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from ils.core.i18n import _, key_label
from ils.core.transactions import declared
from screens.jobs import Job
from screens.shapes.base import AnyShape, Shape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.verbs import Verb
from screens.widgets.chrome import key_name

if TYPE_CHECKING:
    from screens.app import LibraryApp

Command = Option[Callable[[], object]]


def _name(each: Verb) -> tuple[str, ...]:
    return (declared(each.needs).name,) if each.needs else ()


def _jobs(app: "LibraryApp", jobs: list[Job]) -> Iterator[Command]:
    for job in jobs:
        codes = (*job.codes, job.name)
        yield Option(partial(app.go_to, job), _(job.title), " ".join(job.codes[:1]), codes, _(job.about))


def _verbs_of_jobs(app: "LibraryApp", jobs: list[Job]) -> Iterator[Command]:
    """A verb that needs a row opens the list from which to choose one."""
    for job in jobs:
        opens: object = job.opens
        for each in opens.class_verbs() if isinstance(opens, type) and issubclass(opens, Shape) else ():
            if each.needs and app.session and app.session.may_run(each.needs):
                go = partial(app.go_to, job, None if each.takes_subject or each.when else each)
                summary = _(declared(each.needs).summary)
                yield Option(go, f"{_(job.title)} › {key_label(each.label)}", "", _name(each), summary)


def palette(app: "LibraryApp", screen: AnyShape, jobs: list[Job], typed: str) -> Chooser[Callable[[], object]]:
    here: list[Command] = [
        Option(partial(screen.act, each), key_label(each.label), key_name(each.key.partition(",")[0]), _name(each))
        for each in screen.verbs
        if screen.applies(each) and each.key != "enter"
    ]
    roles: list[Command] = [Option(app.action_change_role, _("Change role"), "F2")]
    general: list[Command] = [
        *(roles if app.check_action("change_role", ()) else ()),
        Option(app.switch_theme, _("Light or dark colours"), also=_("theme")),
        Option(app.sign_out, _("Sign out")),
        Option(app.exit, _("Quit"), "^Q"),
    ]
    return Chooser(_("Go to"), [*here, *_jobs(app, jobs), *_verbs_of_jobs(app, jobs), *general], typed)
