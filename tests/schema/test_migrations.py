from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from schema.migrations import is_word_index, known_versions, stored_version
from schema.tables import all_tables


def test_the_migrations_make_the_tables_as_they_are_declared(lib):
    options = {"version_table": "ils_version", "include_name": lambda name, *_: not is_word_index(name)}
    with lib.reading() as db:
        assert stored_version(db.connection()) == known_versions()[-1]
        assert compare_metadata(MigrationContext.configure(db.connection(), opts=options), all_tables()) == []


def test_45_tables_carry_a_code_of_the_florence_model():
    codes = [table.info["code"] for table in all_tables().sorted_tables if "code" in table.info]
    assert len(set(codes)) == len(codes) == 45
