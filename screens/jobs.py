"""Jobs: the lines of a role's home. Each folder of screens lists its own in a module `jobs`."""

import pkgutil
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import screens
from ils.core.i18n import N_
from ils.core.transactions import declared
from roles.table import Role, is_granted, may_run
from screens.shapes.base import AnyShape
from screens.shapes.verbs import Verb

TOPICS = {
    N_("Catalogue"): [range(20)],
    N_("Loans"): [range(20, 100), range(200, 250)],
    N_("Cataloguing"): [range(100, 150), range(180, 200)],
    N_("Catalogue quality"): [range(150, 180)],
    N_("Other libraries"): [range(250, 300), range(910, 919)],
    N_("Orders and accounts"): [range(300, 500), range(590, 600)],
    N_("Serials and stock"): [range(500, 590)],
    N_("Administration"): [range(900, 910), range(919, 990)],
}
"""The headings of a home, and the places in the menu that come under each."""
OTHER_TOPIC = N_("General")


@dataclass(frozen=True)
class Job:
    order: int
    """Its place in the menu, which decides its topic. A part's jobs share a hundred, and follow its procedure."""
    title: str
    about: str
    """Both marked with `N_`."""
    transaction: Callable[..., object]
    """Whoever may run it gets the job, with the count of what waits for it."""
    opens: Callable[[], AnyShape] | None = None
    does: Callable[[AnyShape], Awaitable[object]] | None = None
    """Instead of `opens`, for a job that is a dialog or two over the home screen."""
    codes: tuple[str, ...] = ()
    """What opens it from the palette, besides its transaction's name."""

    @property
    def name(self) -> str:
        return declared(self.transaction).name

    def is_own_work_of(self, role: Role) -> bool:
        return is_granted(role, self.name)


def _listed(attribute: str) -> Iterator[Any]:
    for folder in pkgutil.iter_modules(screens.__path__):
        if folder.ispkg and find_spec(module := f"screens.{folder.name}.jobs"):
            yield from getattr(import_module(module), attribute, ())


@cache
def all_jobs() -> list[Job]:
    return sorted(_listed("JOBS"), key=lambda job: job.order)


def jobs_of(role: Role) -> list[Job]:
    return [job for job in all_jobs() if may_run(role, job.name)]


def by_topic(jobs: list[Job]) -> dict[str, list[Job]]:
    """The topics come in the order of their first jobs."""
    topics: dict[str, list[Job]] = {}
    for job in jobs:
        topic = next((name for name, spans in TOPICS.items() if any(job.order in span for span in spans)), OTHER_TOPIC)
        topics.setdefault(topic, []).append(job)
    return topics


@cache
def search_verbs() -> list[Verb]:
    """What each part of the library offers on the catalogue's screen, whose subject is what was found."""
    return list(_listed("SEARCH_VERBS"))


@cache
def title_verbs() -> list[Verb]:
    """What each part of the library offers on a title's screen: a hold, a copy, a request."""
    return list(_listed("TITLE_VERBS"))
