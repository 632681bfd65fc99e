from functools import partial

import pytest
from sqlalchemy import inspect, text

from ils.core.database import Database
from tests.support.library import found
from tests.support.upkeep import REBUILD_A_PARENT, contents, newer_release, operate


@pytest.fixture
def lib_place(empty_place, tmp_path, monkeypatch):
    monkeypatch.setenv("ILS_BACKUPS", str(tmp_path / "backups"))
    found(empty_place)
    return empty_place


@pytest.fixture
def release(tmp_path, monkeypatch):
    return partial(newer_release, tmp_path, monkeypatch)


def has_desk(place):
    database = Database(str(place))
    with database.connected() as connection:
        found_it = "desk" in [column["name"] for column in inspect(connection).get_columns("staff")]
    database.close()
    return found_it


def test_an_upgrade_backs_up_first_and_is_all_or_nothing(lib_place, release, command):
    def run(*words):
        return command(*words, "--db", lib_place)

    before = contents(lib_place)
    assert run("upgrade", "--json").json["backup"] is None

    release(REBUILD_A_PARENT + "    op.execute('UPDATE section SET library_id = 77')\n")
    assert "Run “ils upgrade” first" in run("check").err
    assert "othing was changed" in run("upgrade").err
    assert not has_desk(lib_place)

    release(REBUILD_A_PARENT)
    backup = run("upgrade", "--json").json["backup"]
    assert (has_desk(lib_place), has_desk(backup)) == (True, False)
    assert contents(lib_place) == before

    operate(lib_place, "section.add", code="ART", name="Art")
    assert run("restore", backup).status == 0
    assert contents(lib_place) == before


@pytest.mark.parametrize("engine", ["sqlite"])
def test_rebuilding_a_table_gives_no_id_out_again(lib_place, release, command):
    gone = operate(lib_place, "staff.add", initials="XX", name="Gone", roles="B", password="long enough words").id
    database = Database(lib_place)
    with database.writing() as db:
        db.execute(text("DELETE FROM staff WHERE initials = 'XX'"))
    database.close()
    release(REBUILD_A_PARENT)
    assert command("upgrade", "--db", lib_place).status == 0
    assert operate(lib_place, "staff.add", initials="YY", name="New", roles="B", password="long enough words").id > gone
