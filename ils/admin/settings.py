"""Reading and changing the settings."""

from dataclasses import dataclass
from typing import Annotated, Any

from ils.core.errors import IlsError, NotFound, Refused
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Kind, Line, Password
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.settings import SETTINGS, Setting
from ils.core.transactions import Access, transaction
from ils.core.work import Work


class SettingName(Kind[Setting[Any]]):
    hint = N_("name of a setting")

    def parse(self, work: Work, given: object) -> Setting[Any]:
        if setting := SETTINGS.get(str(given).strip().lower()):
            return setting
        names = ", ".join(SETTINGS.all())
        raise NotFound(_("There is no setting “{name}”. There are: {names}.", name=given, names=names))

    def written(self, value: Setting[Any]) -> str:
        return value.name


class AsGiven(Kind[object]):
    """The setting's own kind parses it, once it is known which setting is meant."""

    may_be_secret = True

    def parse(self, work: Work, given: object) -> object:
        return given


@dataclass(frozen=True)
class SettingLine:
    name: str
    label: str
    value: object
    about: str
    fixed: bool


def _line(work: Work, setting: Setting[Any]) -> SettingLine:
    value = setting.get(work)
    if value and isinstance(setting.kind, Password):
        value = setting.kind.written(value)
    return SettingLine(setting.name, _(setting.label), value, _(setting.about), setting.fixed)


@transaction("setting.set")
def set_setting(
    work: Work, name: Annotated[Setting[Any], SettingName()], value: Annotated[object, AsGiven()] | None
) -> SettingLine:
    """Change a setting.

    An empty value puts the default back.
    """
    if name.fixed:
        raise Refused(_("This was chosen when the library was set up, and cannot change."), argument="value")
    if value is None:
        name.reset(work)
    else:
        try:
            parsed = name.kind.parse(work, value)
        except IlsError as error:
            error.argument = "value"
            raise
        name.put(work, parsed)
        work.entry.arguments["value"] = name.kind.written(parsed)
    work.db.flush()
    return _line(work, name)


@transaction("setting.list", Access.READ)
def list_settings(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[SettingLine]:
    """List the settings."""
    lines = sorted((_line(work, setting) for setting in SETTINGS.all().values()), key=lambda line: fold(line.label))
    found = [line for line in lines if fold(find) in fold(f"{line.name} {line.label} {line.about}")]
    return Page(len(found), tuple(found[offset : offset + limit]))
