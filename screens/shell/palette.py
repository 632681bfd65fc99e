"""The command palette: whatever the role may do, by a few letters of its name or by its code."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import TYPE_CHECKING

from ils.core.i18n import _, key_label
from ils.core.transactions import Access, declared
from roles.table import grants, is_direct
from screens.jobs import Job
from screens.shapes.base import AnyShape, Shape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.verbs import Verb
from screens.widgets.chrome import key_name

if TYPE_CHECKING:
    from screens.app import LibraryApp

Command = Option[Callable[[], object]]
_DONE_WITHIN = {
    "charge": "reader.show",
    "duplicate": "catalogue.search",
    "mail": "document.list",
    "remark": "catalogue.search",
    "transit": "loan.return",
}
"""The job that leads to the direct transactions on a thing, where that is not the first job named for the thing."""


def _name(each: Verb) -> tuple[str, ...]:
    return (declared(each.needs).name,) if each.needs else ()


def _going(app: "LibraryApp", job: Job, then: Verb | None = None) -> Callable[[], object]:
    return partial(app.unless_unsaved, partial(app.go_to, job, then))


def _steps_within(jobs: list[Job], offered: Collection[str]) -> dict[Job, list[str]]:
    """The direct transactions that lie deeper than a job's first screen, by the job to go to for them."""
    steps: dict[Job, list[str]] = {}
    for name in grants():
        if is_direct(name) and name not in offered and declared(name).access is not Access.READ:
            thing = name.partition(".")[0]
            if job := next((job for job in jobs if job.name.startswith(_DONE_WITHIN.get(thing, f"{thing}."))), None):
                steps.setdefault(job, []).append(name)
    return steps


def _jobs(app: "LibraryApp", jobs: list[Job]) -> Iterator[Command]:
    verbs = list(_verbs_of_jobs(app, jobs))
    offered = {job.name for job in jobs} | {code for option in verbs for code in option.codes}
    steps = _steps_within(jobs, offered) if app.session and app.session.actor.is_staff else {}
    for job in jobs:
        codes = (*job.codes, job.name, *steps.get(job, ()))
        also = " ".join(_(declared(name).summary) for name in steps.get(job, ()))
        yield Option(_going(app, job), _(job.title), " ".join(job.codes[:1]), codes, _(job.about), also)
    yield from verbs


def _verbs_of_jobs(app: "LibraryApp", jobs: list[Job]) -> Iterator[Command]:
    """A verb that needs a row opens the list from which to choose one."""
    for job in jobs:
        opens: object = job.opens
        for each in opens.class_verbs() if isinstance(opens, type) and issubclass(opens, Shape) else ():
            if each.needs and app.session and app.session.may_run(each.needs):
                go = _going(app, job, None if each.takes_subject or each.when else each)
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
        Option(partial(app.unless_unsaved, app.sign_out), _("Sign out")),
        Option(app.action_quit, _("Quit"), "^Q"),
    ]
    return Chooser(_("Go to"), [*here, *_jobs(app, jobs), *general], typed)
