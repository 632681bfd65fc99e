"""Each engine's full-text index of search_text."""

from alembic import op

revision = "0002"
down_revision = "0001"

COLUMNS = ("marks", "title", "other_title", "author", "subject", "series", "rest")
LETTERS = "xtoasir"


def upgrade() -> None:
    if op.get_bind().dialect.name == "sqlite":
        # The words come folded, so the plainest tokenizer serves; ranking needs no positions or sizes.
        op.execute(
            f"CREATE VIRTUAL TABLE search_index USING fts5({', '.join(COLUMNS)}, content='search_text',"
            " content_rowid='rank_key', tokenize='ascii', detail=column, columnsize=0)"
        )
        # Room for a whole batch of a load, which then makes one segment and not many to merge.
        op.execute("INSERT INTO search_index (search_index, rank) VALUES ('hashsize', 33554432)")
        op.execute("CREATE VIRTUAL TABLE search_index_words USING fts5vocab(search_index, col)")
    else:
        # A tsvector has only four weights, so each word carries its column's letter instead.
        words = " || ' ' || ".join(
            f"'{letter}' || replace({column}, ' ', ' {letter}')"
            for column, letter in zip(COLUMNS, LETTERS, strict=True)
        )
        # The two leading parts of the rank key, the title's length and the year, are words too.
        words += " || ' x#n' || (rank_key >> 44)::text || ' x#y' || (4095 - (rank_key >> 32 & 4095))::text"
        op.execute(
            "ALTER TABLE search_text ADD COLUMN search_index tsvector"
            f" GENERATED ALWAYS AS (array_to_tsvector(string_to_array({words}, ' '))) STORED"
        )
        op.execute("CREATE INDEX ix_search_index ON search_text USING gin (search_index)")
