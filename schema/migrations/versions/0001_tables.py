"""The tables of the first release."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "author_key",
        sa.Column("key", KEY, nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_author_key"),
        info={"code": "AUTEUR"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "centre",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("level", sa.String(32), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_centre"),
        sa.UniqueConstraint("code", name="uq_centre_code"),
        info={"code": "CENTRE"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "class_number",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("scheme", sa.String(32), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("key", KEY, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_class_number"),
        sa.UniqueConstraint("key", "scheme", name="uq_class_number_key_scheme"),
        info={"code": "DEWP"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "counter",
        sa.Column("name", KEY, nullable=False),
        sa.Column("value", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_counter"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "currency",
        sa.Column("code", KEY, nullable=False),
        sa.Column("rate", sa.Text(), nullable=False),
        sa.Column("set_on", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("code", name="pk_currency"),
        info={"code": "CHANGE"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "deleted_record",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_deleted_record"),
    )
    op.create_index("ix_deleted_record_deleted_at", "deleted_record", ["deleted_at"])

    op.create_table(
        "descriptor_key",
        sa.Column("key", KEY, nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_descriptor_key"),
        info={"code": "CLD"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "installation",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("dialect", sa.String(32), nullable=False),
        sa.Column("standing", sa.String(32), nullable=False),
        sa.Column("sru_url", sa.Text(), nullable=False),
        sa.Column("oai_url", sa.Text(), nullable=False),
        sa.Column("ill_url", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text(), nullable=False),
        sa.Column("searched", sa.Boolean(), nullable=False),
        sa.Column("harvested_at", sa.DateTime(), nullable=True),
        sa.Column("harvest_problem", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_installation"),
        sa.UniqueConstraint("code", name="uq_installation_code"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "name_key",
        sa.Column("key", KEY, nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_name_key"),
        info={"code": "DECLE"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "publication",
        sa.Column("file", sa.String(32), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("stamped_at", sa.DateTime(), nullable=False),
        sa.Column("mark", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("file", "number", name="pk_publication"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_publication_order", "publication", ["stamped_at", "file", "number"])

    op.create_table(
        "queue",
        sa.Column("code", KEY, nullable=False),
        sa.PrimaryKeyConstraint("code", name="pk_queue"),
        info={"code": "LOTTO"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "refusal_reason",
        sa.Column("code", KEY, nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("not_held", sa.Boolean(), nullable=False),
        sa.Column("offered", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("code", name="pk_refusal_reason"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "setting",
        sa.Column("name", KEY, nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_setting"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "sign_in_failure",
        sa.Column("account", KEY, nullable=False),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("last_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("account", name="pk_sign_in_failure"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "timed_run",
        sa.Column("name", KEY, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("failed", sa.Boolean(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_timed_run"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "title_key",
        sa.Column("key", KEY, nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_title_key"),
        info={"code": "CLET"},
        sqlite_with_rowid=False,
    )
    op.create_table(
        "work",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_work"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_work_filing", "work", ["filing"])

    op.create_table(
        "class_caption",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("class_number_id", sa.Integer(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("marked", sa.Text(), nullable=True),
        sa.Column("level", sa.Integer(), nullable=False),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("level BETWEEN 0 AND 9", name=op.f("ck_class_caption_level")),
        sa.ForeignKeyConstraint(
            ["class_number_id"], ["class_number.id"], name="fk_class_caption_class_number_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_class_caption"),
        sa.UniqueConstraint("class_number_id", "language", name="uq_class_caption_class_number_id_language"),
        info={"code": "INDEX"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_class_caption_changed_at", "class_caption", ["changed_at"])

    op.create_table(
        "name_word",
        sa.Column("word", KEY, nullable=False),
        sa.Column("name_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["name_key"], ["name_key.key"], name="fk_name_word_name_key"),
        sa.PrimaryKeyConstraint("word", name="pk_name_word"),
        info={"code": "DESCRI"},
        sqlite_with_rowid=False,
    )
    op.create_index("ix_name_word_name_key", "name_word", ["name_key"])

    op.create_table(
        "partner",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("type", sa.String(32), nullable=False),
        sa.Column("code", KEY, nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("listed", sa.Boolean(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("country", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("language", sa.String(32), nullable=True),
        sa.Column("iban", sa.Text(), nullable=False),
        sa.Column("bic", sa.Text(), nullable=False),
        sa.Column("other_account", sa.Text(), nullable=False),
        sa.Column("tax_rate", sa.Text(), nullable=True),
        sa.Column("customer_number", sa.Text(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("udc", sa.Boolean(), nullable=False),
        sa.Column("centre_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("type <> 'library' OR code IS NOT NULL", name=op.f("ck_partner_library_has_code")),
        sa.ForeignKeyConstraint(["centre_id"], ["centre.id"], name="fk_partner_centre_id"),
        sa.PrimaryKeyConstraint("id", name="pk_partner"),
        sa.UniqueConstraint("code", name="uq_partner_code"),
        info={"code": "UNSER"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_partner_type_filing", "partner", ["type", "filing"])

    op.create_table(
        "borrowing_library",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("partner_id", sa.Integer(), nullable=False),
        sa.Column("centre_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["centre_id"], ["centre.id"], name="fk_borrowing_library_centre_id"),
        sa.ForeignKeyConstraint(["partner_id"], ["partner.id"], name="fk_borrowing_library_partner_id"),
        sa.PrimaryKeyConstraint("id", name="pk_borrowing_library"),
        sa.UniqueConstraint("partner_id", name="uq_borrowing_library_partner_id"),
        info={"code": "BENEF"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "campaign",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=True),
        sa.Column("genre", sa.String(32), nullable=True),
        sa.Column("titles_from", sa.Text(), nullable=False),
        sa.Column("titles_to", sa.Text(), nullable=False),
        sa.Column("closed", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_campaign_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_campaign"),
        sa.UniqueConstraint("name", name="uq_campaign_name"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "closed_year",
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("closed_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_closed_year_library_id"),
        sa.PrimaryKeyConstraint("library_id", "year", name="pk_closed_year"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "closure",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=True),
        sa.Column("weekday", sa.String(32), nullable=True),
        sa.Column("first_day", sa.Date(), nullable=True),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("yearly", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.CheckConstraint("(weekday IS NULL) <> (first_day IS NULL)", name=op.f("ck_closure_weekly_or_dated")),
        sa.CheckConstraint("last_day >= first_day", name=op.f("ck_closure_in_order")),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_closure_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_closure"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "commitment",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("opened_on", sa.Date(), nullable=False),
        sa.Column("printed_on", sa.Date(), nullable=True),
        sa.Column("authorised", sa.BigInteger(), nullable=False),
        sa.Column("committed", sa.BigInteger(), nullable=False),
        sa.Column("spent", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("committed >= 0 AND committed + spent <= authorised", name=op.f("ck_commitment_covered")),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_commitment_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_commitment"),
        sa.UniqueConstraint("library_id", "year", "number", name="uq_commitment_library_id_year_number"),
        info={"code": "IENG"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_commitment_to_print",
        "commitment",
        ["library_id"],
        sqlite_where=sa.text("printed_on IS NULL"),
        postgresql_where=sa.text("printed_on IS NULL"),
    )
    op.create_index(
        "uq_commitment_provisional",
        "commitment",
        ["library_id", "year"],
        unique=True,
        sqlite_where=sa.text("kind = 'provisional'"),
        postgresql_where=sa.text("kind = 'provisional'"),
    )

    op.create_table(
        "letter_wording",
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("template", KEY, nullable=False),
        sa.Column("language", sa.String(32), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["library_id"], ["partner.id"], name="fk_letter_wording_library_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("library_id", "template", "language", name="pk_letter_wording"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "loan_rule",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=True),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("item_type", sa.Text(), nullable=False),
        sa.Column("days", sa.Integer(), nullable=True),
        sa.Column("renewals", sa.Integer(), nullable=True),
        sa.Column("most_loans", sa.Integer(), nullable=True),
        sa.Column("daily_fine", sa.BigInteger(), nullable=True),
        sa.Column("fine_cap", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_loan_rule_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_loan_rule"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "payment",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("supplier_id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("payee", sa.Text(), nullable=False),
        sa.Column("iban", sa.Text(), nullable=False),
        sa.Column("bic", sa.Text(), nullable=False),
        sa.Column("other_account", sa.Text(), nullable=False),
        sa.Column("account_changed", sa.Boolean(), nullable=False),
        sa.Column("issued_on", sa.Date(), nullable=False),
        sa.Column("exported_on", sa.Date(), nullable=True),
        sa.Column("paid_on", sa.Date(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.CheckConstraint("amount >= 0", name=op.f("ck_payment_amount")),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_payment_library_id"),
        sa.ForeignKeyConstraint(["supplier_id"], ["partner.id"], name="fk_payment_supplier_id"),
        sa.PrimaryKeyConstraint("id", name="pk_payment"),
        sa.UniqueConstraint("library_id", "year", "number", name="uq_payment_library_id_year_number"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_payment_state", "payment", ["state"])
    op.create_index("ix_payment_supplier_id", "payment", ["supplier_id"])

    op.create_table(
        "reader",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("number_key", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("born_on", sa.Date(), nullable=True),
        sa.Column("language", sa.String(32), nullable=True),
        sa.Column("expires_on", sa.Date(), nullable=True),
        sa.Column("references", sa.Text(), nullable=False),
        sa.Column("block", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_reader_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_reader"),
        sa.UniqueConstraint("number_key", name="uq_reader_number_key"),
        info={"code": "LECTEUR"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_reader_filing", "reader", ["filing"])

    op.create_table(
        "remote_library",
        sa.Column("library_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("installation_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["installation_id"], ["installation.id"], name="fk_remote_library_installation_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["library_id"], ["partner.id"], name="fk_remote_library_library_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("library_id", name="pk_remote_library"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_remote_library_installation_id", "remote_library", ["installation_id"])

    op.create_table(
        "section",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_section_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_section"),
        sa.UniqueConstraint("code", "library_id", name="uq_section_code_library_id"),
        info={"code": "SEZIONE"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "staff",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("initials", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("language", sa.String(32), nullable=True),
        sa.Column("title_level", sa.Integer(), nullable=False),
        sa.Column("author_level", sa.Integer(), nullable=False),
        sa.Column("subject_level", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "title_level BETWEEN 0 AND 9 AND author_level BETWEEN 0 AND 9 AND subject_level BETWEEN 0 AND 9",
            name=op.f("ck_staff_levels"),
        ),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_staff_library_id"),
        sa.PrimaryKeyConstraint("id", name="pk_staff"),
        sa.UniqueConstraint("initials", name="uq_staff_initials"),
        info={"code": "LIB"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "account_change",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("partner_id", sa.Integer(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("last_payment_id", sa.Integer(), nullable=True),
        sa.Column("changed_on", sa.Date(), nullable=False),
        sa.Column("before", sa.Text(), nullable=False),
        sa.Column("after", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["last_payment_id"], ["payment.id"], name="fk_account_change_last_payment_id"),
        sa.ForeignKeyConstraint(["partner_id"], ["partner.id"], name="fk_account_change_partner_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_account_change_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_account_change"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_account_change_partner_id", "account_change", ["partner_id"])

    op.create_table(
        "budget",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("allocated", sa.BigInteger(), nullable=False),
        sa.Column("committed", sa.BigInteger(), nullable=False),
        sa.Column("spent", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("committed >= 0", name=op.f("ck_budget_committed")),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"], name="fk_budget_section_id"),
        sa.PrimaryKeyConstraint("id", name="pk_budget"),
        sa.UniqueConstraint("section_id", "year", name="uq_budget_section_id_year"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "document",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("words", sa.Text(), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("centre_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["centre_id"], ["centre.id"], name="fk_document_centre_id"),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_document_library_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_document_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_document"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_document_whose", "document", ["state", "library_id", "centre_id", "staff_id"])

    op.create_table(
        "invoice",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("supplier_id", sa.Integer(), nullable=False),
        sa.Column("checker_id", sa.Integer(), nullable=True),
        sa.Column("queue_code", KEY, nullable=True),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("reference_key", KEY, nullable=False),
        sa.Column("dated", sa.Date(), nullable=True),
        sa.Column("arrived_on", sa.Date(), nullable=False),
        sa.Column("last_step_on", sa.Date(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("total", sa.BigInteger(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["checker_id"], ["staff.id"], name="fk_invoice_checker_id"),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_invoice_library_id"),
        sa.ForeignKeyConstraint(["queue_code"], ["queue.code"], name="fk_invoice_queue_code"),
        sa.ForeignKeyConstraint(["supplier_id"], ["partner.id"], name="fk_invoice_supplier_id"),
        sa.PrimaryKeyConstraint("id", name="pk_invoice"),
        info={"code": "IPAI"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_invoice_queue_code",
        "invoice",
        ["queue_code"],
        sqlite_where=sa.text("queue_code IS NOT NULL"),
        postgresql_where=sa.text("queue_code IS NOT NULL"),
    )
    op.create_index("ix_invoice_state_library_id", "invoice", ["state", "library_id"])
    op.create_index("ix_invoice_supplier_id", "invoice", ["supplier_id"])
    op.create_index(
        "uq_invoice_reference",
        "invoice",
        ["supplier_id", "reference_key"],
        unique=True,
        sqlite_where=sa.text("state <> 'cancelled'"),
        postgresql_where=sa.text("state <> 'cancelled'"),
    )

    op.create_table(
        "journal",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("transaction", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("arguments", sa.JSON(), nullable=False),
        sa.Column("result_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_journal_reader_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_journal_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_journal"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_journal_at", "journal", ["at"])
    op.create_index(
        "ix_journal_reader_id",
        "journal",
        ["reader_id"],
        sqlite_where=sa.text("reader_id IS NOT NULL"),
        postgresql_where=sa.text("reader_id IS NOT NULL"),
    )

    op.create_table(
        "load",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("added", sa.Integer(), nullable=False),
        sa.Column("updated", sa.Integer(), nullable=False),
        sa.Column("unchanged", sa.Integer(), nullable=False),
        sa.Column("rejected", sa.Integer(), nullable=False),
        sa.Column("deleted", sa.Integer(), nullable=False),
        sa.Column("matched", sa.Integer(), nullable=False),
        sa.Column("items", sa.Integer(), nullable=False),
        sa.Column("warnings", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_load_library_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_load_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_load"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "loan_statistic",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("item_type", sa.Text(), nullable=False),
        sa.Column("loans", sa.Integer(), nullable=False),
        sa.Column("renewals", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_loan_statistic_library_id"),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"], name="fk_loan_statistic_section_id"),
        sa.PrimaryKeyConstraint("id", name="pk_loan_statistic"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_loan_statistic_day", "loan_statistic", ["day"])

    op.create_table(
        "name_word_use",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("word", KEY, nullable=False),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("partner_id", sa.Integer(), nullable=True),
        sa.CheckConstraint(
            "coalesce(reader_id, staff_id, partner_id) IS NOT NULL", name=op.f("ck_name_word_use_has_owner")
        ),
        sa.ForeignKeyConstraint(["partner_id"], ["partner.id"], name="fk_name_word_use_partner_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_name_word_use_reader_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_name_word_use_staff_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["word"], ["name_word.word"], name="fk_name_word_use_word"),
        sa.PrimaryKeyConstraint("id", name="pk_name_word_use"),
        info={"code": "LIDES"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_name_word_use_partner_id",
        "name_word_use",
        ["partner_id"],
        sqlite_where=sa.text("partner_id IS NOT NULL"),
        postgresql_where=sa.text("partner_id IS NOT NULL"),
    )
    op.create_index(
        "ix_name_word_use_reader_id",
        "name_word_use",
        ["reader_id"],
        sqlite_where=sa.text("reader_id IS NOT NULL"),
        postgresql_where=sa.text("reader_id IS NOT NULL"),
    )
    op.create_index(
        "ix_name_word_use_staff_id",
        "name_word_use",
        ["staff_id"],
        sqlite_where=sa.text("staff_id IS NOT NULL"),
        postgresql_where=sa.text("staff_id IS NOT NULL"),
    )
    op.create_index("ix_name_word_use_word", "name_word_use", ["word"])

    op.create_table(
        "overlap",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name_a", sa.Text(), nullable=False),
        sa.Column("name_b", sa.Text(), nullable=False),
        sa.Column("level", sa.String(32), nullable=False),
        sa.Column("limits", sa.Text(), nullable=False),
        sa.Column("unclassed_a", sa.Integer(), nullable=False),
        sa.Column("unclassed_b", sa.Integer(), nullable=False),
        sa.Column("finished", sa.Boolean(), nullable=False),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_overlap_library_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_overlap_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_overlap"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "record_merge",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kept_number", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("dropped", sa.Integer(), nullable=False),
        sa.Column("merged_on", sa.Date(), nullable=False),
        sa.Column("automatic", sa.Boolean(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("campaign_id", sa.Integer(), nullable=True),
        sa.Column("gained", sa.Text(), nullable=False),
        sa.Column("was_corrected", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("undone_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["campaign_id"], ["campaign.id"], name="fk_record_merge_campaign_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_record_merge_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_record_merge"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_record_merge_kept_number", "record_merge", ["kept_number"])
    op.create_index("ix_record_merge_merged_on", "record_merge", ["merged_on"])

    op.create_table(
        "replacement",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("changed", sa.Integer(), nullable=False),
        sa.Column("proposed", sa.Integer(), nullable=False),
        sa.Column("undone", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_replacement_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_replacement"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "role_grant",
        sa.Column("staff_id", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_role_grant_staff_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("staff_id", "role", name="pk_role_grant"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "ruling",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("low", sa.Integer(), nullable=False),
        sa.Column("high", sa.Integer(), nullable=False),
        sa.Column("made_on", sa.Date(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("campaign_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("low < high", name=op.f("ck_ruling_order")),
        sa.ForeignKeyConstraint(["campaign_id"], ["campaign.id"], name="fk_ruling_campaign_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_ruling_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_ruling"),
        sa.UniqueConstraint("low", "high", "kind", name="uq_ruling_low_high_kind"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_ruling_high", "ruling", ["high"])

    op.create_table(
        "sql_report",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("about", sa.Text(), nullable=False),
        sa.Column("sql", sa.Text(), nullable=False),
        sa.Column("changed_on", sa.Date(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_sql_report_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_sql_report"),
        sa.UniqueConstraint("filing", name="uq_sql_report_filing"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "stocktake",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=True),
        sa.Column("first", sa.Text(), nullable=False),
        sa.Column("last", sa.Text(), nullable=False),
        sa.Column("udc", sa.Boolean(), nullable=False),
        sa.Column("started_on", sa.Date(), nullable=False),
        sa.Column("closed_on", sa.Date(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_stocktake_library_id"),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"], name="fk_stocktake_section_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_stocktake_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_stocktake"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "descriptor",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("descriptor_key", KEY, nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["descriptor_key"], ["descriptor_key.key"], name="fk_descriptor_descriptor_key"),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_descriptor_load_id"),
        sa.PrimaryKeyConstraint("id", name="pk_descriptor"),
        sa.UniqueConstraint("filing", name="uq_descriptor_filing"),
        info={"code": "DIN"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_descriptor_descriptor_key", "descriptor", ["descriptor_key"])
    op.create_index(
        "ix_descriptor_load_id",
        "descriptor",
        ["load_id"],
        sqlite_where=sa.text("load_id IS NOT NULL"),
        postgresql_where=sa.text("load_id IS NOT NULL"),
    )

    op.create_table(
        "document_reader",
        sa.Column("document_id", sa.Integer(), nullable=False),
        sa.Column("reader_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["document_id"], ["document.id"], name="fk_document_reader_document_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_document_reader_reader_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("document_id", "reader_id", name="pk_document_reader"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_document_reader_reader_id", "document_reader", ["reader_id"])

    op.create_table(
        "heading",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("author_key", KEY, nullable=False),
        sa.Column("type", sa.String(32), nullable=False),
        sa.Column("is_reference", sa.Boolean(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("segment_1", KEY, nullable=False),
        sa.Column("segment_2", KEY, nullable=False),
        sa.Column("segment_3", KEY, nullable=False),
        sa.Column("segment_4", KEY, nullable=False),
        sa.Column("flavour", sa.String(32), nullable=False),
        sa.Column("marc", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("level", sa.Integer(), nullable=False),
        sa.Column("entered_on", sa.Date(), nullable=False),
        sa.Column("changed_at", sa.DateTime(), nullable=True),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("level BETWEEN 0 AND 9", name=op.f("ck_heading_level")),
        sa.ForeignKeyConstraint(["author_key"], ["author_key.key"], name="fk_heading_author_key"),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_heading_load_id"),
        sa.PrimaryKeyConstraint("id", name="pk_heading"),
        info={"code": "VEDETTE"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_heading_changed_at",
        "heading",
        ["changed_at"],
        sqlite_where=sa.text("changed_at IS NOT NULL"),
        postgresql_where=sa.text("changed_at IS NOT NULL"),
    )
    op.create_index("ix_heading_filing", "heading", ["filing"])
    op.create_index(
        "ix_heading_load_id",
        "heading",
        ["load_id"],
        sqlite_where=sa.text("load_id IS NOT NULL"),
        postgresql_where=sa.text("load_id IS NOT NULL"),
    )

    op.create_table(
        "load_note",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("rejected", sa.Boolean(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("raw", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_load_note_load_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_load_note"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_load_note_load_id", "load_note", ["load_id"])

    op.create_table(
        "mail",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("document_id", sa.Integer(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["document_id"], ["document.id"], name="fk_mail_document_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_mail"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_mail_document_id", "mail", ["document_id"])
    op.create_index(
        "ix_mail_due_at",
        "mail",
        ["due_at"],
        sqlite_where=sa.text("state = 'waiting'"),
        postgresql_where=sa.text("state = 'waiting'"),
    )

    op.create_table(
        "overlap_title",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("overlap_id", sa.Integer(), nullable=False),
        sa.Column("held", sa.String(32), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("imprint", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("class_number", sa.Text(), nullable=False),
        sa.Column("class_group", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("words", sa.Text(), nullable=False),
        sa.Column("record_number", sa.Integer(), nullable=True),
        sa.Column("flavour", sa.String(32), nullable=True),
        sa.Column("fields", sa.Text(), nullable=True),
        sa.Column("suggested", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["overlap_id"], ["overlap.id"], name="fk_overlap_title_overlap_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_overlap_title"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_overlap_title_overlap_id_held", "overlap_title", ["overlap_id", "held"])

    op.create_table(
        "payment_item",
        sa.Column("payment_id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("cancelled", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoice.id"], name="fk_payment_item_invoice_id"),
        sa.ForeignKeyConstraint(["payment_id"], ["payment.id"], name="fk_payment_item_payment_id"),
        sa.PrimaryKeyConstraint("payment_id", "invoice_id", name="pk_payment_item"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_payment_item_invoice_id", "payment_item", ["invoice_id"])
    op.create_index(
        "uq_payment_item_invoice",
        "payment_item",
        ["invoice_id"],
        unique=True,
        sqlite_where=sa.text("NOT cancelled"),
        postgresql_where=sa.text("NOT cancelled"),
    )

    op.create_table(
        "authority_record",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=True),
        sa.Column("flavour", sa.String(32), nullable=False),
        sa.Column("fields", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("agency", sa.Text(), nullable=False),
        sa.Column("control_number", KEY, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name="fk_authority_record_heading_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_authority_record_load_id"),
        sa.PrimaryKeyConstraint("id", name="pk_authority_record"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_authority_record_control_number", "authority_record", ["control_number"])
    op.create_index(
        "ix_authority_record_heading_id",
        "authority_record",
        ["heading_id"],
        sqlite_where=sa.text("heading_id IS NOT NULL"),
        postgresql_where=sa.text("heading_id IS NOT NULL"),
    )
    op.create_index("ix_authority_record_load_id", "authority_record", ["load_id"])

    op.create_table(
        "descriptor_relation",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("descriptor_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["descriptor_id"], ["descriptor.id"], name="fk_descriptor_relation_descriptor_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_descriptor_relation"),
        sa.UniqueConstraint("descriptor_id", name="uq_descriptor_relation_descriptor_id"),
        info={"code": "DUNO"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "heading_merge",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=False),
        sa.Column("merged_on", sa.Date(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("undoing", sa.JSON(), nullable=False),
        sa.Column("undone_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="fk_heading_merge_heading_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_heading_merge_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_heading_merge"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_heading_merge_heading_id", "heading_merge", ["heading_id"])

    op.create_table(
        "heading_relation",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name="fk_heading_relation_heading_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_heading_relation"),
        sa.UniqueConstraint("heading_id", name="uq_heading_relation_heading_id"),
        info={"code": "VUNO"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "record",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("flavour", sa.String(32), nullable=False),
        sa.Column("nature", sa.String(32), nullable=False),
        sa.Column("genre", sa.String(32), nullable=False),
        sa.Column("frequency", sa.String(32), nullable=True),
        sa.Column("country", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("imprint", sa.Text(), nullable=False),
        sa.Column("author_key", KEY, nullable=True),
        sa.Column("heading_id", sa.Integer(), nullable=True),
        sa.Column("class_number_id", sa.Integer(), nullable=True),
        sa.Column("level", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("corrected", sa.Boolean(), nullable=False),
        sa.Column("entered_on", sa.Date(), nullable=False),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("level BETWEEN 0 AND 9", name=op.f("ck_record_level")),
        sa.ForeignKeyConstraint(["author_key"], ["author_key.key"], name="fk_record_author_key"),
        sa.ForeignKeyConstraint(["class_number_id"], ["class_number.id"], name="fk_record_class_number_id"),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="fk_record_heading_id"),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_record_load_id"),
        sa.PrimaryKeyConstraint("id", name="pk_record"),
        info={"code": "BIBLIO"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_record_changed_at", "record", ["changed_at"])
    op.create_index(
        "ix_record_class_number_id",
        "record",
        ["class_number_id"],
        sqlite_where=sa.text("class_number_id IS NOT NULL"),
        postgresql_where=sa.text("class_number_id IS NOT NULL"),
    )
    op.create_index(
        "ix_record_heading_id",
        "record",
        ["heading_id"],
        sqlite_where=sa.text("heading_id IS NOT NULL"),
        postgresql_where=sa.text("heading_id IS NOT NULL"),
    )
    op.create_index("ix_record_load_id", "record", ["load_id"])
    op.create_index(
        "ix_record_nature",
        "record",
        ["nature"],
        sqlite_where=sa.text("nature <> 'monograph'"),
        postgresql_where=sa.text("nature <> 'monograph'"),
    )

    op.create_table(
        "retired_authority",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=True),
        sa.Column("flavour", sa.String(32), nullable=False),
        sa.Column("fields", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("level", sa.Integer(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("retired_by_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name="fk_retired_authority_heading_id", ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_retired_authority_load_id"),
        sa.ForeignKeyConstraint(["retired_by_id"], ["load.id"], name="fk_retired_authority_retired_by_id"),
        sa.PrimaryKeyConstraint("id", name="pk_retired_authority"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_retired_authority_heading_id",
        "retired_authority",
        ["heading_id"],
        sqlite_where=sa.text("heading_id IS NOT NULL"),
        postgresql_where=sa.text("heading_id IS NOT NULL"),
    )
    op.create_index("ix_retired_authority_retired_by_id", "retired_authority", ["retired_by_id"])

    op.create_table(
        "catalogue_change",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("file", sa.String(32), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=True),
        sa.Column("record_number", sa.Integer(), nullable=True),
        sa.Column("heading_id", sa.Integer(), nullable=True),
        sa.Column("caption_id", sa.Integer(), nullable=True),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("before", sa.Text(), nullable=True),
        sa.Column("before_flavour", sa.String(32), nullable=True),
        sa.Column("before_level", sa.Integer(), nullable=True),
        sa.Column("after", sa.Text(), nullable=True),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.Column("replacement_id", sa.Integer(), nullable=True),
        sa.Column("consequential", sa.Boolean(), nullable=False),
        sa.Column("queue_code", KEY, nullable=True),
        sa.Column("decided_at", sa.DateTime(), nullable=True),
        sa.Column("decided_by_id", sa.Integer(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["caption_id"], ["class_caption.id"], name="fk_catalogue_change_caption_id", ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(["decided_by_id"], ["staff.id"], name="fk_catalogue_change_decided_by_id"),
        sa.ForeignKeyConstraint(
            ["heading_id"], ["heading.id"], name="fk_catalogue_change_heading_id", ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_catalogue_change_load_id"),
        sa.ForeignKeyConstraint(["queue_code"], ["queue.code"], name="fk_catalogue_change_queue_code"),
        sa.ForeignKeyConstraint(
            ["record_id"], ["record.id"], name="fk_catalogue_change_record_id", ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(["replacement_id"], ["replacement.id"], name="fk_catalogue_change_replacement_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_catalogue_change_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_catalogue_change"),
        info={"code": "LILOT"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_catalogue_change_caption_id",
        "catalogue_change",
        ["caption_id"],
        sqlite_where=sa.text("caption_id IS NOT NULL"),
        postgresql_where=sa.text("caption_id IS NOT NULL"),
    )
    op.create_index(
        "ix_catalogue_change_heading_id",
        "catalogue_change",
        ["heading_id"],
        sqlite_where=sa.text("heading_id IS NOT NULL"),
        postgresql_where=sa.text("heading_id IS NOT NULL"),
    )
    op.create_index(
        "ix_catalogue_change_load_id",
        "catalogue_change",
        ["load_id"],
        sqlite_where=sa.text("load_id IS NOT NULL"),
        postgresql_where=sa.text("load_id IS NOT NULL"),
    )
    op.create_index("ix_catalogue_change_made_at", "catalogue_change", ["made_at"])
    op.create_index(
        "ix_catalogue_change_queue_code",
        "catalogue_change",
        ["queue_code"],
        sqlite_where=sa.text("queue_code IS NOT NULL"),
        postgresql_where=sa.text("queue_code IS NOT NULL"),
    )
    op.create_index("ix_catalogue_change_record_id", "catalogue_change", ["record_id"])
    op.create_index(
        "ix_catalogue_change_record_number",
        "catalogue_change",
        ["record_number"],
        sqlite_where=sa.text("record_number IS NOT NULL"),
        postgresql_where=sa.text("record_number IS NOT NULL"),
    )
    op.create_index(
        "ix_catalogue_change_replacement_id",
        "catalogue_change",
        ["replacement_id"],
        sqlite_where=sa.text("replacement_id IS NOT NULL"),
        postgresql_where=sa.text("replacement_id IS NOT NULL"),
    )

    op.create_table(
        "contribution",
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=False),
        sa.Column("author_key", KEY, nullable=False),
        sa.Column("part", sa.String(32), nullable=False),
        sa.ForeignKeyConstraint(["author_key"], ["author_key.key"], name="fk_contribution_author_key"),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="fk_contribution_heading_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_contribution_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", "position", name="pk_contribution"),
        info={"code": "AUS"},
        sqlite_with_rowid=False,
    )
    op.create_index("ix_contribution_heading_id", "contribution", ["heading_id"])

    op.create_table(
        "copied_record",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("installation_id", sa.Integer(), nullable=False),
        sa.Column("file", sa.String(32), nullable=False),
        sa.Column("number", KEY, nullable=False),
        sa.Column("identifier", KEY, nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=True),
        sa.Column("heading_id", sa.Integer(), nullable=True),
        sa.Column("caption_id", sa.Integer(), nullable=True),
        sa.Column("flavour", sa.String(32), nullable=False),
        sa.Column("agreed", sa.Text(), nullable=False),
        sa.Column("offered", sa.Text(), nullable=True),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("disputed_at", sa.DateTime(), nullable=True),
        sa.CheckConstraint(
            "coalesce(record_id, heading_id, caption_id) IS NOT NULL", name=op.f("ck_copied_record_has_copy")
        ),
        sa.ForeignKeyConstraint(
            ["caption_id"], ["class_caption.id"], name="fk_copied_record_caption_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="fk_copied_record_heading_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(
            ["installation_id"], ["installation.id"], name="fk_copied_record_installation_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_copied_record_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_copied_record"),
        sa.UniqueConstraint("installation_id", "file", "number", name="uq_copied_record_installation_id_file_number"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_copied_record_caption_id",
        "copied_record",
        ["caption_id"],
        sqlite_where=sa.text("caption_id IS NOT NULL"),
        postgresql_where=sa.text("caption_id IS NOT NULL"),
    )
    op.create_index(
        "ix_copied_record_disputed_at",
        "copied_record",
        ["disputed_at"],
        sqlite_where=sa.text("disputed_at IS NOT NULL"),
        postgresql_where=sa.text("disputed_at IS NOT NULL"),
    )
    op.create_index(
        "ix_copied_record_heading_id",
        "copied_record",
        ["heading_id"],
        sqlite_where=sa.text("heading_id IS NOT NULL"),
        postgresql_where=sa.text("heading_id IS NOT NULL"),
    )
    op.create_index("ix_copied_record_identifier", "copied_record", ["identifier"])
    op.create_index(
        "ix_copied_record_record_id",
        "copied_record",
        ["record_id"],
        sqlite_where=sa.text("record_id IS NOT NULL"),
        postgresql_where=sa.text("record_id IS NOT NULL"),
    )

    op.create_table(
        "description",
        sa.Column("record_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("isbd", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_description_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", name="pk_description"),
        info={"code": "ISBD"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "descriptor_link",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("relation_id", sa.Integer(), nullable=False),
        sa.Column("descriptor_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.ForeignKeyConstraint(
            ["descriptor_id"], ["descriptor.id"], name="fk_descriptor_link_descriptor_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["relation_id"], ["descriptor_relation.id"], name="fk_descriptor_link_relation_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_descriptor_link"),
        sa.UniqueConstraint("relation_id", "descriptor_id", name="uq_descriptor_link_relation_id_descriptor_id"),
        info={"code": "DDUE"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_descriptor_link_descriptor_id", "descriptor_link", ["descriptor_id"])

    op.create_table(
        "duplicate_pair",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("other_id", sa.Integer(), nullable=False),
        sa.Column("cluster", sa.Integer(), nullable=False),
        sa.Column("score", sa.Integer(), nullable=False),
        sa.Column("origin", sa.String(32), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.CheckConstraint("record_id < other_id", name=op.f("ck_duplicate_pair_order")),
        sa.ForeignKeyConstraint(["other_id"], ["record.id"], name="fk_duplicate_pair_other_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_duplicate_pair_record_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_duplicate_pair_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_duplicate_pair"),
        sa.UniqueConstraint("record_id", "other_id", name="uq_duplicate_pair_record_id_other_id"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_duplicate_pair_cluster", "duplicate_pair", ["cluster"])
    op.create_index("ix_duplicate_pair_other_id", "duplicate_pair", ["other_id"])

    op.create_table(
        "filing_title",
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("title_key", KEY, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_filing_title_record_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["title_key"], ["title_key.key"], name="fk_filing_title_title_key"),
        sa.PrimaryKeyConstraint("record_id", "position", name="pk_filing_title"),
        info={"code": "CLES"},
        sqlite_with_rowid=False,
    )
    op.create_index("ix_filing_title_filing", "filing_title", ["filing"])
    op.create_index("ix_filing_title_title_key", "filing_title", ["title_key"])

    op.create_table(
        "heading_link",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("relation_id", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="fk_heading_link_heading_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(
            ["relation_id"], ["heading_relation.id"], name="fk_heading_link_relation_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_heading_link"),
        sa.UniqueConstraint("relation_id", "heading_id", name="uq_heading_link_relation_id_heading_id"),
        info={"code": "VDUE"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_heading_link_heading_id", "heading_link", ["heading_id"])

    op.create_table(
        "issue",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("volume", sa.Text(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("dated", sa.Date(), nullable=True),
        sa.Column("until", sa.Date(), nullable=True),
        sa.Column("first_received_on", sa.Date(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_issue_record_id"),
        sa.PrimaryKeyConstraint("id", name="pk_issue"),
        info={"code": "SERIAL"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_issue_record_id_volume_number", "issue", ["record_id", "volume", "number"])

    op.create_table(
        "item",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("barcode", sa.Text(), nullable=False),
        sa.Column("barcode_key", KEY, nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=True),
        sa.Column("class_number_id", sa.Integer(), nullable=True),
        sa.Column("shelfmark", sa.Text(), nullable=False),
        sa.Column("shelf_key", KEY, nullable=False),
        sa.Column("location", sa.Text(), nullable=False),
        sa.Column("item_type", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("loan_status", sa.String(32), nullable=False),
        sa.Column("for_loan", sa.Boolean(), nullable=False),
        sa.Column("in_service_on", sa.Date(), nullable=True),
        sa.Column("volume", sa.Text(), nullable=False),
        sa.Column("volumes", sa.Integer(), nullable=False),
        sa.Column("holdings", sa.Text(), nullable=False),
        sa.Column("subscription_year", sa.Integer(), nullable=True),
        sa.Column("received_on", sa.Date(), nullable=True),
        sa.Column("receipt_note", sa.Text(), nullable=False),
        sa.Column("loan_count", sa.Integer(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("staff_note", sa.Text(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.Column("origin_key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["class_number_id"], ["class_number.id"], name="fk_item_class_number_id"),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_item_library_id"),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_item_load_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_item_record_id"),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"], name="fk_item_section_id"),
        sa.PrimaryKeyConstraint("id", name="pk_item"),
        sa.UniqueConstraint("barcode_key", "library_id", name="uq_item_barcode_key_library_id"),
        info={"code": "DOCUM"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_item_class_number_id",
        "item",
        ["class_number_id"],
        sqlite_where=sa.text("class_number_id IS NOT NULL"),
        postgresql_where=sa.text("class_number_id IS NOT NULL"),
    )
    op.create_index(
        "ix_item_load_id",
        "item",
        ["load_id"],
        sqlite_where=sa.text("load_id IS NOT NULL"),
        postgresql_where=sa.text("load_id IS NOT NULL"),
    )
    op.create_index("ix_item_record_id", "item", ["record_id", "library_id", "status", "loan_status"])
    op.create_index(
        "ix_item_section_id",
        "item",
        ["section_id"],
        sqlite_where=sa.text("section_id IS NOT NULL"),
        postgresql_where=sa.text("section_id IS NOT NULL"),
    )
    op.create_index("ix_item_shelf_key", "item", ["shelf_key"])

    op.create_table(
        "known_location",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("shelfmark", sa.Text(), nullable=False),
        sa.Column("found_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(
            ["library_id"], ["partner.id"], name="fk_known_location_library_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_known_location_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_known_location"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_known_location_record_id", "known_location", ["record_id"])

    op.create_table(
        "marc",
        sa.Column("record_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fields", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_marc_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", name="pk_marc"),
        info={"code": "MARC"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "merged_record",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("merge_id", sa.Integer(), nullable=False),
        sa.Column("survivor_id", sa.Integer(), nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("flavour", sa.String(32), nullable=False),
        sa.Column("fields", sa.Text(), nullable=False),
        sa.Column("level", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("corrected", sa.Boolean(), nullable=False),
        sa.Column("entered_on", sa.Date(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.Column("moved", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_merged_record_load_id"),
        sa.ForeignKeyConstraint(
            ["merge_id"], ["record_merge.id"], name="fk_merged_record_merge_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["survivor_id"], ["record.id"], name="fk_merged_record_survivor_id", ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("number", name="pk_merged_record"),
    )
    op.create_index("ix_merged_record_merge_id", "merged_record", ["merge_id"])
    op.create_index("ix_merged_record_survivor_id", "merged_record", ["survivor_id"])

    op.create_table(
        "record_class",
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("class_number_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["class_number_id"], ["class_number.id"], name="fk_record_class_class_number_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_record_class_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", "class_number_id", name="pk_record_class"),
        info={"code": "DEWS"},
        sqlite_with_rowid=False,
    )
    op.create_index("ix_record_class_class_number_id", "record_class", ["class_number_id"])

    op.create_table(
        "record_origin",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("agency", sa.Text(), nullable=False),
        sa.Column("control_number", KEY, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("matched", sa.Boolean(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["load_id"], ["load.id"], name="fk_record_origin_load_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_record_origin_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_record_origin"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_record_origin_control_number", "record_origin", ["control_number"])
    op.create_index("ix_record_origin_record_id", "record_origin", ["record_id"])

    op.create_table(
        "record_publisher",
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("partner_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["partner_id"], ["partner.id"], name="fk_record_publisher_partner_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_record_publisher_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", "partner_id", name="pk_record_publisher"),
        info={"code": "LIED"},
        sqlite_with_rowid=False,
    )
    op.create_index("ix_record_publisher_partner_id", "record_publisher", ["partner_id"])

    op.create_table(
        "record_relation",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_record_relation_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_record_relation"),
        sa.UniqueConstraint("record_id", "kind", name="uq_record_relation_record_id_kind"),
        info={"code": "LUNO"},
        sqlite_autoincrement=True,
    )
    op.create_table(
        "remark",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("left_at", sa.DateTime(), nullable=False),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("settled_at", sa.DateTime(), nullable=True),
        sa.Column("settled_by_id", sa.Integer(), nullable=True),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_remark_reader_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_remark_record_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["settled_by_id"], ["staff.id"], name="fk_remark_settled_by_id"),
        sa.PrimaryKeyConstraint("id", name="pk_remark"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_remark_open",
        "remark",
        ["left_at"],
        sqlite_where=sa.text("settled_at IS NULL"),
        postgresql_where=sa.text("settled_at IS NULL"),
    )
    op.create_index("ix_remark_record_id", "remark", ["record_id"])

    op.create_table(
        "search_text",
        sa.Column(
            "rank_key", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), autoincrement=False, nullable=False
        ),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("marks", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("other_title", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("rest", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_search_text_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("rank_key", name="pk_search_text"),
        sa.UniqueConstraint("record_id", name="uq_search_text_record_id"),
    )
    op.create_table(
        "standard_number",
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("number", KEY, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("valid", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_standard_number_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", "number", name="pk_standard_number"),
        info={"code": "ISBN"},
        sqlite_with_rowid=False,
    )
    op.create_index("ix_standard_number_number", "standard_number", ["number"])

    op.create_table(
        "subject",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("heading_id", sa.Integer(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("filing", KEY, nullable=False),
        sa.ForeignKeyConstraint(["heading_id"], ["heading.id"], name="fk_subject_heading_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_subject_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_subject"),
        info={"code": "SOGGET"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_subject_filing", "subject", ["filing"])
    op.create_index(
        "ix_subject_heading_id",
        "subject",
        ["heading_id"],
        sqlite_where=sa.text("heading_id IS NOT NULL"),
        postgresql_where=sa.text("heading_id IS NOT NULL"),
    )
    op.create_index("ix_subject_record_id", "subject", ["record_id"])

    op.create_table(
        "ungrouped_record",
        sa.Column("record_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_ungrouped_record_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", name="pk_ungrouped_record"),
    )
    op.create_table(
        "work_key",
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_work_key_record_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", "key", name="pk_work_key"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_work_key_key", "work_key", ["key"])

    op.create_table(
        "work_member",
        sa.Column("record_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("work_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_work_member_record_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["work_id"], ["work.id"], name="fk_work_member_work_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("record_id", name="pk_work_member"),
    )
    op.create_index("ix_work_member_work_id", "work_member", ["work_id"])

    op.create_table(
        "arrival",
        sa.Column("item_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("origin_id", sa.Integer(), nullable=False),
        sa.Column("destination_id", sa.Integer(), nullable=False),
        sa.Column("sent_on", sa.Date(), nullable=False),
        sa.Column("arrived_on", sa.Date(), nullable=False),
        sa.Column("arrived_at_id", sa.Integer(), nullable=False),
        sa.Column("loan_count", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["arrived_at_id"], ["partner.id"], name="fk_arrival_arrived_at_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(
            ["destination_id"], ["partner.id"], name="fk_arrival_destination_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_arrival_item_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["origin_id"], ["partner.id"], name="fk_arrival_origin_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("item_id", name="pk_arrival"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "descriptor_use",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("descriptor_id", sa.Integer(), nullable=False),
        sa.Column("caption_id", sa.Integer(), nullable=True),
        sa.Column("subject_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("(caption_id IS NULL) <> (subject_id IS NULL)", name=op.f("ck_descriptor_use_one_place")),
        sa.ForeignKeyConstraint(
            ["caption_id"], ["class_caption.id"], name="fk_descriptor_use_caption_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["descriptor_id"], ["descriptor.id"], name="fk_descriptor_use_descriptor_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["subject_id"], ["subject.id"], name="fk_descriptor_use_subject_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_descriptor_use"),
        info={"code": "LIDI"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_descriptor_use_caption_id",
        "descriptor_use",
        ["caption_id"],
        sqlite_where=sa.text("caption_id IS NOT NULL"),
        postgresql_where=sa.text("caption_id IS NOT NULL"),
    )
    op.create_index("ix_descriptor_use_descriptor_id", "descriptor_use", ["descriptor_id"])
    op.create_index(
        "ix_descriptor_use_subject_id",
        "descriptor_use",
        ["subject_id"],
        sqlite_where=sa.text("subject_id IS NOT NULL"),
        postgresql_where=sa.text("subject_id IS NOT NULL"),
    )

    op.create_table(
        "loan",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=True),
        sa.Column("item_id", sa.Integer(), nullable=True),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("borrower_id", sa.Integer(), nullable=True),
        sa.Column("lender_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("queue_code", KEY, nullable=True),
        sa.Column("lent_on", sa.Date(), nullable=True),
        sa.Column("due_on", sa.Date(), nullable=True),
        sa.Column("returned_on", sa.Date(), nullable=True),
        sa.Column("sent_on", sa.Date(), nullable=True),
        sa.Column("received_on", sa.Date(), nullable=True),
        sa.Column("needed_by", sa.Date(), nullable=True),
        sa.Column("claimed_on", sa.Date(), nullable=True),
        sa.Column("shipped_on", sa.Date(), nullable=True),
        sa.Column("article_title", sa.Text(), nullable=False),
        sa.Column("pages", sa.Text(), nullable=False),
        sa.Column("reference_source", sa.Text(), nullable=False),
        sa.Column("photocopies", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=True),
        sa.Column("renewals", sa.Integer(), nullable=False),
        sa.Column("renewed_on", sa.Date(), nullable=True),
        sa.Column("renewed_from", sa.Date(), nullable=True),
        sa.Column("reminders", sa.Integer(), nullable=False),
        sa.Column("reminded_on", sa.Date(), nullable=True),
        sa.Column("taken_back_on", sa.Date(), nullable=True),
        sa.Column("returned_at_id", sa.Integer(), nullable=True),
        sa.Column("lost_on", sa.Date(), nullable=True),
        sa.Column("counted", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["borrower_id"], ["borrowing_library.id"], name="fk_loan_borrower_id"),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_loan_item_id"),
        sa.ForeignKeyConstraint(["lender_id"], ["partner.id"], name="fk_loan_lender_id"),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_loan_library_id"),
        sa.ForeignKeyConstraint(["queue_code"], ["queue.code"], name="fk_loan_queue_code"),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_loan_reader_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_loan_record_id"),
        sa.ForeignKeyConstraint(["returned_at_id"], ["partner.id"], name="fk_loan_returned_at_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_loan_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_loan"),
        info={"code": "RICHI"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_loan_due_on", "loan", ["due_on"])
    op.create_index("ix_loan_item_id", "loan", ["item_id"])
    op.create_index(
        "ix_loan_lent_on",
        "loan",
        ["lent_on"],
        sqlite_where=sa.text("lent_on IS NOT NULL"),
        postgresql_where=sa.text("lent_on IS NOT NULL"),
    )
    op.create_index(
        "ix_loan_open_due",
        "loan",
        ["library_id", "due_on"],
        sqlite_where=sa.text("state = 'lent'"),
        postgresql_where=sa.text("state = 'lent'"),
    )
    op.create_index(
        "ix_loan_queue_code",
        "loan",
        ["queue_code"],
        sqlite_where=sa.text("queue_code IS NOT NULL"),
        postgresql_where=sa.text("queue_code IS NOT NULL"),
    )
    op.create_index("ix_loan_reader_id", "loan", ["reader_id"])
    op.create_index("ix_loan_record_id", "loan", ["record_id"])
    op.create_index(
        "uq_loan_open_item",
        "loan",
        ["item_id"],
        unique=True,
        sqlite_where=sa.text("state = 'lent'"),
        postgresql_where=sa.text("state = 'lent'"),
    )

    op.create_table(
        "purchase_order",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=True),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("supplier_id", sa.Integer(), nullable=True),
        sa.Column("budget_id", sa.Integer(), nullable=True),
        sa.Column("commitment_id", sa.Integer(), nullable=True),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("queue_code", KEY, nullable=True),
        sa.Column("copies", sa.Integer(), nullable=False),
        sa.Column("volumes", sa.Integer(), nullable=False),
        sa.Column("volumes_received", sa.Integer(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("price", sa.BigInteger(), nullable=True),
        sa.Column("tax_rate", sa.Text(), nullable=False),
        sa.Column("rate", sa.Text(), nullable=True),
        sa.Column("estimate", sa.BigInteger(), nullable=False),
        sa.Column("committed", sa.BigInteger(), nullable=False),
        sa.Column("spent", sa.BigInteger(), nullable=False),
        sa.Column("settled", sa.Boolean(), nullable=False),
        sa.Column("suggested_on", sa.Date(), nullable=False),
        sa.Column("quote_asked_on", sa.Date(), nullable=True),
        sa.Column("ordered_on", sa.Date(), nullable=True),
        sa.Column("due_on", sa.Date(), nullable=True),
        sa.Column("last_received_on", sa.Date(), nullable=True),
        sa.Column("claims", sa.Integer(), nullable=False),
        sa.Column("claimed_on", sa.Date(), nullable=True),
        sa.Column("answered_on", sa.Date(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("order_note", sa.Text(), nullable=False),
        sa.Column("receipt_note", sa.Text(), nullable=False),
        sa.Column("supplier_reference", sa.Text(), nullable=False),
        sa.CheckConstraint("committed >= 0", name=op.f("ck_purchase_order_committed")),
        sa.ForeignKeyConstraint(["budget_id"], ["budget.id"], name="fk_purchase_order_budget_id"),
        sa.ForeignKeyConstraint(["commitment_id"], ["commitment.id"], name="fk_purchase_order_commitment_id"),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_purchase_order_item_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["queue_code"], ["queue.code"], name="fk_purchase_order_queue_code"),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_purchase_order_reader_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_purchase_order_record_id"),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"], name="fk_purchase_order_section_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_purchase_order_staff_id"),
        sa.ForeignKeyConstraint(["supplier_id"], ["partner.id"], name="fk_purchase_order_supplier_id"),
        sa.PrimaryKeyConstraint("id", name="pk_purchase_order"),
        info={"code": "IACQ"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_purchase_order_budget_id_committed", "purchase_order", ["budget_id", "committed"])
    op.create_index("ix_purchase_order_commitment_id", "purchase_order", ["commitment_id"])
    op.create_index(
        "ix_purchase_order_item_id",
        "purchase_order",
        ["item_id"],
        sqlite_where=sa.text("item_id IS NOT NULL"),
        postgresql_where=sa.text("item_id IS NOT NULL"),
    )
    op.create_index(
        "ix_purchase_order_queue_code",
        "purchase_order",
        ["queue_code"],
        sqlite_where=sa.text("queue_code IS NOT NULL"),
        postgresql_where=sa.text("queue_code IS NOT NULL"),
    )
    op.create_index(
        "ix_purchase_order_reader_id",
        "purchase_order",
        ["reader_id"],
        sqlite_where=sa.text("reader_id IS NOT NULL"),
        postgresql_where=sa.text("reader_id IS NOT NULL"),
    )
    op.create_index("ix_purchase_order_record_id", "purchase_order", ["record_id"])
    op.create_index("ix_purchase_order_section_id", "purchase_order", ["section_id"])
    op.create_index("ix_purchase_order_state_section_id", "purchase_order", ["state", "section_id"])
    op.create_index("ix_purchase_order_supplier_id", "purchase_order", ["supplier_id"])

    op.create_table(
        "record_link",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("relation_id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("numbering", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("agency", sa.Text(), nullable=False),
        sa.Column("control_number", KEY, nullable=True),
        sa.Column("standard_number", KEY, nullable=True),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_record_link_record_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(
            ["relation_id"], ["record_relation.id"], name="fk_record_link_relation_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_record_link"),
        info={"code": "LDUE"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_record_link_control_number",
        "record_link",
        ["control_number"],
        sqlite_where=sa.text("control_number IS NOT NULL"),
        postgresql_where=sa.text("control_number IS NOT NULL"),
    )
    op.create_index(
        "ix_record_link_record_id",
        "record_link",
        ["record_id"],
        sqlite_where=sa.text("record_id IS NOT NULL"),
        postgresql_where=sa.text("record_id IS NOT NULL"),
    )
    op.create_index("ix_record_link_relation_id", "record_link", ["relation_id"])
    op.create_index(
        "ix_record_link_standard_number",
        "record_link",
        ["standard_number"],
        sqlite_where=sa.text("standard_number IS NOT NULL"),
        postgresql_where=sa.text("standard_number IS NOT NULL"),
    )

    op.create_table(
        "remote_holding",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("copied_id", sa.Integer(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("shelfmark", sa.Text(), nullable=False),
        sa.Column("statement", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["copied_id"], ["copied_record.id"], name="fk_remote_holding_copied_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["library_id"], ["partner.id"], name="fk_remote_holding_library_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_remote_holding"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_remote_holding_copied_id", "remote_holding", ["copied_id"])

    op.create_table(
        "stocktake_scan",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("stocktake_id", sa.Integer(), nullable=False),
        sa.Column("barcode_key", KEY, nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=True),
        sa.Column("was_away", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_stocktake_scan_item_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(
            ["stocktake_id"], ["stocktake.id"], name="fk_stocktake_scan_stocktake_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_stocktake_scan"),
        sa.UniqueConstraint("stocktake_id", "barcode_key", name="uq_stocktake_scan_stocktake_id_barcode_key"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_stocktake_scan_item_id",
        "stocktake_scan",
        ["item_id"],
        sqlite_where=sa.text("item_id IS NOT NULL"),
        postgresql_where=sa.text("item_id IS NOT NULL"),
    )

    op.create_table(
        "transit",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("origin_id", sa.Integer(), nullable=False),
        sa.Column("destination_id", sa.Integer(), nullable=False),
        sa.Column("sent_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["destination_id"], ["partner.id"], name="fk_transit_destination_id"),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_transit_item_id"),
        sa.ForeignKeyConstraint(["origin_id"], ["partner.id"], name="fk_transit_origin_id"),
        sa.PrimaryKeyConstraint("id", name="pk_transit"),
        sa.UniqueConstraint("item_id", name="uq_transit_item_id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "withdrawal",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("withdrawn_on", sa.Date(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("status_before", sa.String(32), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_withdrawal_item_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_withdrawal_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_withdrawal"),
        sa.UniqueConstraint("item_id", name="uq_withdrawal_item_id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "history",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("happened_on", sa.Date(), nullable=False),
        sa.Column("step", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("loan_id", sa.Integer(), nullable=True),
        sa.Column("order_id", sa.Integer(), nullable=True),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("borrower_id", sa.Integer(), nullable=True),
        sa.Column("partner_id", sa.Integer(), nullable=True),
        sa.Column("library_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("queue_code", KEY, nullable=True),
        sa.ForeignKeyConstraint(["borrower_id"], ["borrowing_library.id"], name="fk_history_borrower_id"),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_history_library_id"),
        sa.ForeignKeyConstraint(["loan_id"], ["loan.id"], name="fk_history_loan_id"),
        sa.ForeignKeyConstraint(["order_id"], ["purchase_order.id"], name="fk_history_order_id"),
        sa.ForeignKeyConstraint(["partner_id"], ["partner.id"], name="fk_history_partner_id"),
        sa.ForeignKeyConstraint(["queue_code"], ["queue.code"], name="fk_history_queue_code"),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_history_reader_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_history_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_history"),
        info={"code": "STORIA"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_history_loan_id",
        "history",
        ["loan_id"],
        sqlite_where=sa.text("loan_id IS NOT NULL"),
        postgresql_where=sa.text("loan_id IS NOT NULL"),
    )
    op.create_index(
        "ix_history_order_id",
        "history",
        ["order_id"],
        sqlite_where=sa.text("order_id IS NOT NULL"),
        postgresql_where=sa.text("order_id IS NOT NULL"),
    )
    op.create_index(
        "ix_history_queue_code",
        "history",
        ["queue_code"],
        sqlite_where=sa.text("queue_code IS NOT NULL"),
        postgresql_where=sa.text("queue_code IS NOT NULL"),
    )
    op.create_index(
        "ix_history_reader_id",
        "history",
        ["reader_id"],
        sqlite_where=sa.text("reader_id IS NOT NULL"),
        postgresql_where=sa.text("reader_id IS NOT NULL"),
    )

    op.create_table(
        "hold",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("reader_id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=True),
        sa.Column("any_edition", sa.Boolean(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("queued_on", sa.Date(), nullable=False),
        sa.Column("suspended", sa.Boolean(), nullable=False),
        sa.Column("resumes_on", sa.Date(), nullable=True),
        sa.Column("copy_id", sa.Integer(), nullable=True),
        sa.Column("kept_until", sa.Date(), nullable=True),
        sa.Column("letter_id", sa.Integer(), nullable=True),
        sa.Column("loan_id", sa.Integer(), nullable=True),
        sa.Column("ended_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["copy_id"], ["item.id"], name="fk_hold_copy_id"),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_hold_item_id"),
        sa.ForeignKeyConstraint(["letter_id"], ["document.id"], name="fk_hold_letter_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_hold_library_id"),
        sa.ForeignKeyConstraint(["loan_id"], ["loan.id"], name="fk_hold_loan_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_hold_reader_id"),
        sa.ForeignKeyConstraint(["record_id"], ["record.id"], name="fk_hold_record_id"),
        sa.PrimaryKeyConstraint("id", name="pk_hold"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_hold_copy_id",
        "hold",
        ["copy_id"],
        sqlite_where=sa.text("copy_id IS NOT NULL"),
        postgresql_where=sa.text("copy_id IS NOT NULL"),
    )
    op.create_index(
        "ix_hold_item_id",
        "hold",
        ["item_id"],
        sqlite_where=sa.text("item_id IS NOT NULL"),
        postgresql_where=sa.text("item_id IS NOT NULL"),
    )
    op.create_index(
        "ix_hold_letter_id",
        "hold",
        ["letter_id"],
        sqlite_where=sa.text("letter_id IS NOT NULL"),
        postgresql_where=sa.text("letter_id IS NOT NULL"),
    )
    op.create_index(
        "ix_hold_loan_id",
        "hold",
        ["loan_id"],
        sqlite_where=sa.text("loan_id IS NOT NULL"),
        postgresql_where=sa.text("loan_id IS NOT NULL"),
    )
    op.create_index("ix_hold_reader_id", "hold", ["reader_id"])
    op.create_index("ix_hold_record_id", "hold", ["record_id"])
    op.create_index("ix_hold_state", "hold", ["state"])
    op.create_index(
        "uq_hold_copy",
        "hold",
        ["copy_id"],
        unique=True,
        sqlite_where=sa.text("state IN ('kept', 'in_transit')"),
        postgresql_where=sa.text("state IN ('kept', 'in_transit')"),
    )

    op.create_table(
        "invoice_line",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("budget_id", sa.Integer(), nullable=False),
        sa.Column("order_id", sa.Integer(), nullable=True),
        sa.Column("commitment_id", sa.Integer(), nullable=True),
        sa.Column("loan_id", sa.Integer(), nullable=True),
        sa.Column("reverses_id", sa.Integer(), nullable=True),
        sa.Column("booked_on", sa.Date(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("tax", sa.BigInteger(), nullable=False),
        sa.Column("rate", sa.Text(), nullable=False),
        sa.Column("home_amount", sa.BigInteger(), nullable=False),
        sa.Column("final", sa.Boolean(), nullable=False),
        sa.Column("paid_for", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["budget_id"], ["budget.id"], name="fk_invoice_line_budget_id"),
        sa.ForeignKeyConstraint(["commitment_id"], ["commitment.id"], name="fk_invoice_line_commitment_id"),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoice.id"], name="fk_invoice_line_invoice_id"),
        sa.ForeignKeyConstraint(["loan_id"], ["loan.id"], name="fk_invoice_line_loan_id"),
        sa.ForeignKeyConstraint(["order_id"], ["purchase_order.id"], name="fk_invoice_line_order_id"),
        sa.ForeignKeyConstraint(["reverses_id"], ["invoice_line.id"], name="fk_invoice_line_reverses_id"),
        sa.PrimaryKeyConstraint("id", name="pk_invoice_line"),
        sa.UniqueConstraint("reverses_id", name="uq_invoice_line_reverses_id"),
        info={"code": "IFAC"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_invoice_line_budget_id", "invoice_line", ["budget_id"])
    op.create_index("ix_invoice_line_commitment_id", "invoice_line", ["commitment_id"])
    op.create_index("ix_invoice_line_invoice_id", "invoice_line", ["invoice_id"])
    op.create_index(
        "ix_invoice_line_loan_id",
        "invoice_line",
        ["loan_id"],
        sqlite_where=sa.text("loan_id IS NOT NULL"),
        postgresql_where=sa.text("loan_id IS NOT NULL"),
    )
    op.create_index("ix_invoice_line_order_id", "invoice_line", ["order_id"])

    op.create_table(
        "loan_request",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("incoming", sa.Boolean(), nullable=False),
        sa.Column("reached", sa.String(32), nullable=True),
        sa.Column("asked_on", sa.Date(), nullable=False),
        sa.Column("moved_on", sa.Date(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("edition", sa.Text(), nullable=False),
        sa.Column("place", sa.Text(), nullable=False),
        sa.Column("publisher", sa.Text(), nullable=False),
        sa.Column("year", sa.Text(), nullable=False),
        sa.Column("volume", sa.Text(), nullable=False),
        sa.Column("issue", sa.Text(), nullable=False),
        sa.Column("isbn", sa.Text(), nullable=False),
        sa.Column("article_author", sa.Text(), nullable=False),
        sa.Column("cost_limit", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("partner_reference", sa.Text(), nullable=False),
        sa.Column("words", sa.Text(), nullable=False),
        sa.Column("shelfmark", sa.Text(), nullable=False),
        sa.Column("retry_on", sa.Date(), nullable=True),
        sa.Column("lender_due", sa.Date(), nullable=True),
        sa.Column("library_use_only", sa.Boolean(), nullable=False),
        sa.Column("wanted_until", sa.Date(), nullable=True),
        sa.Column("borrower_reminded_on", sa.Date(), nullable=True),
        sa.Column("cost", sa.BigInteger(), nullable=True),
        sa.Column("owed_since", sa.Date(), nullable=True),
        sa.Column("order_id", sa.Integer(), nullable=True),
        sa.Column("form_id", sa.Integer(), nullable=True),
        sa.Column("notice_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["form_id"], ["document.id"], name="fk_loan_request_form_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["id"], ["loan.id"], name="fk_loan_request_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["notice_id"], ["document.id"], name="fk_loan_request_notice_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(
            ["order_id"], ["purchase_order.id"], name="fk_loan_request_order_id", ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_loan_request"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_loan_request_asked_on", "loan_request", ["asked_on"])
    op.create_index(
        "ix_loan_request_form_id",
        "loan_request",
        ["form_id"],
        sqlite_where=sa.text("form_id IS NOT NULL"),
        postgresql_where=sa.text("form_id IS NOT NULL"),
    )
    op.create_index(
        "ix_loan_request_notice_id",
        "loan_request",
        ["notice_id"],
        sqlite_where=sa.text("notice_id IS NOT NULL"),
        postgresql_where=sa.text("notice_id IS NOT NULL"),
    )
    op.create_index(
        "ix_loan_request_owed_since",
        "loan_request",
        ["owed_since"],
        sqlite_where=sa.text("owed_since IS NOT NULL"),
        postgresql_where=sa.text("owed_since IS NOT NULL"),
    )

    op.create_table(
        "order_piece",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("order_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("received_on", sa.Date(), nullable=True),
        sa.Column("verified_on", sa.Date(), nullable=True),
        sa.Column("released_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_order_piece_item_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(
            ["order_id"], ["purchase_order.id"], name="fk_order_piece_order_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_order_piece"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_order_piece_item_id", "order_piece", ["item_id"])
    op.create_index("ix_order_piece_order_id", "order_piece", ["order_id"])
    op.create_index(
        "ix_order_piece_under_way",
        "order_piece",
        ["order_id"],
        sqlite_where=sa.text("released_on IS NULL"),
        postgresql_where=sa.text("released_on IS NULL"),
    )

    op.create_table(
        "reader_charge",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("reader_id", sa.Integer(), nullable=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("booked_on", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("paid", sa.BigInteger(), nullable=False),
        sa.Column("waived", sa.BigInteger(), nullable=False),
        sa.Column("loan_id", sa.Integer(), nullable=True),
        sa.Column("late_since", sa.Date(), nullable=True),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "amount >= 0 AND paid >= 0 AND waived BETWEEN 0 AND amount", name=op.f("ck_reader_charge_amounts")
        ),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_reader_charge_library_id"),
        sa.ForeignKeyConstraint(["loan_id"], ["loan.id"], name="fk_reader_charge_loan_id", ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["reader_id"], ["reader.id"], name="fk_reader_charge_reader_id", ondelete="SET NULL"),
        sa.PrimaryKeyConstraint("id", name="pk_reader_charge"),
        sa.UniqueConstraint("loan_id", "late_since", name="uq_reader_charge_loan_id_late_since"),
        info={"code": "COLEC"},
        sqlite_autoincrement=True,
    )
    op.create_index("ix_reader_charge_reader_id", "reader_charge", ["reader_id"])

    op.create_table(
        "subscription",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=True),
        sa.Column("order_id", sa.Integer(), nullable=True),
        sa.Column("supplier_id", sa.Integer(), nullable=True),
        sa.Column("supplier_reference", sa.Text(), nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("stopped_from", sa.Integer(), nullable=True),
        sa.Column("grace_days", sa.Integer(), nullable=True),
        sa.Column("earlier_holdings", sa.Text(), nullable=False),
        sa.Column("routing", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.CheckConstraint("cost >= 0", name=op.f("ck_subscription_cost")),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_subscription_item_id"),
        sa.ForeignKeyConstraint(["order_id"], ["purchase_order.id"], name="fk_subscription_order_id"),
        sa.ForeignKeyConstraint(["supplier_id"], ["partner.id"], name="fk_subscription_supplier_id"),
        sa.PrimaryKeyConstraint("id", name="pk_subscription"),
        sa.UniqueConstraint("item_id", name="uq_subscription_item_id"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_subscription_order_id", "subscription", ["order_id"])
    op.create_index("ix_subscription_supplier_id", "subscription", ["supplier_id"])

    op.create_table(
        "issue_pattern",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("subscription_id", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("frequency", sa.Text(), nullable=False),
        sa.Column("series", sa.Integer(), nullable=False),
        sa.Column("first_numbers", sa.Text(), nullable=False),
        sa.Column("first_dated", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(
            ["subscription_id"], ["subscription.id"], name="fk_issue_pattern_subscription_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_issue_pattern"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_issue_pattern_subscription_id", "issue_pattern", ["subscription_id"])

    op.create_table(
        "ledger_entry",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("booked_on", sa.Date(), nullable=False),
        sa.Column("budget_id", sa.Integer(), nullable=True),
        sa.Column("commitment_id", sa.Integer(), nullable=True),
        sa.Column("order_id", sa.Integer(), nullable=True),
        sa.Column("line_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("allocated", sa.BigInteger(), nullable=False),
        sa.Column("authorised", sa.BigInteger(), nullable=False),
        sa.Column("committed", sa.BigInteger(), nullable=False),
        sa.Column("spent", sa.BigInteger(), nullable=False),
        sa.Column("authorised_by", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["budget_id"], ["budget.id"], name="fk_ledger_entry_budget_id"),
        sa.ForeignKeyConstraint(["commitment_id"], ["commitment.id"], name="fk_ledger_entry_commitment_id"),
        sa.ForeignKeyConstraint(["line_id"], ["invoice_line.id"], name="fk_ledger_entry_line_id"),
        sa.ForeignKeyConstraint(["order_id"], ["purchase_order.id"], name="fk_ledger_entry_order_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_ledger_entry_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_ledger_entry"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_ledger_entry_booked_on", "ledger_entry", ["booked_on"])
    op.create_index("ix_ledger_entry_budget_id", "ledger_entry", ["budget_id"])
    op.create_index(
        "ix_ledger_entry_commitment_id",
        "ledger_entry",
        ["commitment_id"],
        sqlite_where=sa.text("commitment_id IS NOT NULL"),
        postgresql_where=sa.text("commitment_id IS NOT NULL"),
    )
    op.create_index(
        "ix_ledger_entry_line_id",
        "ledger_entry",
        ["line_id"],
        sqlite_where=sa.text("line_id IS NOT NULL"),
        postgresql_where=sa.text("line_id IS NOT NULL"),
    )
    op.create_index(
        "ix_ledger_entry_order_id",
        "ledger_entry",
        ["order_id"],
        sqlite_where=sa.text("order_id IS NOT NULL"),
        postgresql_where=sa.text("order_id IS NOT NULL"),
    )

    op.create_table(
        "partner_message",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("installation_id", sa.Integer(), nullable=False),
        sa.Column("request_id", sa.Integer(), nullable=True),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("requester", sa.Text(), nullable=False),
        sa.Column("reference", KEY, nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=True),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["installation_id"], ["installation.id"], name="fk_partner_message_installation_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_partner_message_library_id"),
        sa.ForeignKeyConstraint(
            ["request_id"], ["loan_request.id"], name="fk_partner_message_request_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_partner_message"),
        sa.UniqueConstraint("installation_id", "digest", name="uq_partner_message_installation_id_digest"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_partner_message_reference", "partner_message", ["reference"])
    op.create_index(
        "ix_partner_message_request_id",
        "partner_message",
        ["request_id"],
        sqlite_where=sa.text("request_id IS NOT NULL"),
        postgresql_where=sa.text("request_id IS NOT NULL"),
    )
    op.create_index(
        "ix_partner_message_waiting",
        "partner_message",
        ["installation_id", "id"],
        sqlite_where=sa.text("state = 'waiting'"),
        postgresql_where=sa.text("state = 'waiting'"),
    )

    op.create_table(
        "reader_payment",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("charge_id", sa.Integer(), nullable=False),
        sa.Column("paid_on", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("library_id", sa.Integer(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["charge_id"], ["reader_charge.id"], name="fk_reader_payment_charge_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["library_id"], ["partner.id"], name="fk_reader_payment_library_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_reader_payment_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_reader_payment"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_reader_payment_charge_id", "reader_payment", ["charge_id"])

    op.create_table(
        "subscription_renewal",
        sa.Column("order_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("subscription_id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("paid_year_before", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["order_id"], ["purchase_order.id"], name="fk_subscription_renewal_order_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["subscription_id"], ["subscription.id"], name="fk_subscription_renewal_subscription_id"
        ),
        sa.PrimaryKeyConstraint("order_id", name="pk_subscription_renewal"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_subscription_renewal_subscription_id", "subscription_renewal", ["subscription_id"])

    op.create_table(
        "issue_receipt",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("issue_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("pattern_id", sa.Integer(), nullable=False),
        sa.Column("volume_id", sa.Integer(), nullable=True),
        sa.Column("filing", KEY, nullable=False),
        sa.Column("state", sa.String(32), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=True),
        sa.Column("received_on", sa.Date(), nullable=True),
        sa.Column("claims", sa.Integer(), nullable=False),
        sa.Column("claimed_on", sa.Date(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("queue_code", KEY, nullable=True),
        sa.ForeignKeyConstraint(["issue_id"], ["issue.id"], name="fk_issue_receipt_issue_id"),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name="fk_issue_receipt_item_id"),
        sa.ForeignKeyConstraint(["pattern_id"], ["issue_pattern.id"], name="fk_issue_receipt_pattern_id"),
        sa.ForeignKeyConstraint(["queue_code"], ["queue.code"], name="fk_issue_receipt_queue_code"),
        sa.ForeignKeyConstraint(["volume_id"], ["item.id"], name="fk_issue_receipt_volume_id", ondelete="SET NULL"),
        sa.PrimaryKeyConstraint("id", name="pk_issue_receipt"),
        sa.UniqueConstraint("item_id", "filing", name="uq_issue_receipt_item_id_filing"),
        info={"code": "SERZ"},
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_issue_receipt_expected",
        "issue_receipt",
        ["item_id"],
        unique=True,
        sqlite_where=sa.text("state = 'expected'"),
        postgresql_where=sa.text("state = 'expected'"),
    )
    op.create_index("ix_issue_receipt_issue_id", "issue_receipt", ["issue_id"])
    op.create_index("ix_issue_receipt_pattern_id", "issue_receipt", ["pattern_id"])
    op.create_index(
        "ix_issue_receipt_queue_code",
        "issue_receipt",
        ["queue_code"],
        sqlite_where=sa.text("queue_code IS NOT NULL"),
        postgresql_where=sa.text("queue_code IS NOT NULL"),
    )
    op.create_index(
        "ix_issue_receipt_volume_id",
        "issue_receipt",
        ["volume_id"],
        sqlite_where=sa.text("volume_id IS NOT NULL"),
        postgresql_where=sa.text("volume_id IS NOT NULL"),
    )
