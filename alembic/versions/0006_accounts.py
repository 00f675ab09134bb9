"""Imports belong to accounts."""

from alembic import op

revision = "0006"
down_revision = "0005"

OWNED_IMPORTS = """
CREATE TABLE desk.owned_imports (
    import_id integer PRIMARY KEY REFERENCES core.changes,
    account_id integer NOT NULL REFERENCES desk.accounts ON DELETE CASCADE
);
CREATE INDEX owned_imports_by_account ON desk.owned_imports (account_id);
COMMENT ON TABLE desk.owned_imports IS 'The imports that accounts made at the desk.';
COMMENT ON COLUMN desk.owned_imports.import_id IS 'The import.';
COMMENT ON COLUMN desk.owned_imports.account_id IS 'Who made it.';
"""
# Earlier versions kept only the author's name, which the keeper or a removed account may have borne too. An import's
# place, a checksum of its path, tells more: an upload lay in a folder named for its account, and a typed month in none.
# A file from a zip has no such mark. It counts if its author's name shows no sign of use outside the desk.
FIND_EARLIER_OWNERS = r"""
WITH named AS (
    SELECT i.change_id, a.account_id, c.author, c.changed_at, i.source ~* '\.zip/' AS is_from_a_zip,
           i.place = left(encode(sha256(convert_to(folder || i.source, 'UTF8')), 'hex'), 16) AS is_marked
    FROM core.imports i JOIN core.changes c USING (change_id)
    JOIN desk.accounts a ON a.name = c.author AND a.created_at < c.changed_at,
    LATERAL (VALUES ('desk ' || a.account_id || '/'), (CASE WHEN i.source ~ '^Typed [^/]*$' THEN '' END)) f (folder)),
marked AS (SELECT change_id, account_id, changed_at FROM named WHERE is_marked),
used_outside (author) AS (
    SELECT author FROM core.releases
    UNION SELECT author FROM core.withdrawals
    UNION SELECT author FROM core.citation_settings
    UNION SELECT author FROM core.changes WHERE kind IN ('merge', 'part', 'rename', 'reread')
    UNION SELECT author FROM core.changes GROUP BY author HAVING count(DISTINCT login) > 1
    UNION SELECT author FROM core.imports i JOIN core.changes USING (change_id)
          WHERE change_id NOT IN (SELECT change_id FROM marked)
            AND (i.source !~* '\.zip/' OR substring(i.source FROM '(?i)^(.*?\.zip)/') IN (SELECT source FROM core.attempts)
                 OR i.source IN (SELECT source FROM core.attempts))),
has_used_the_desk (account_id) AS (
    SELECT account_id FROM marked
    UNION SELECT account_id FROM desk.remembered_answers
    UNION SELECT account_id FROM desk.uploads WHERE imported_at IS NOT NULL)
INSERT INTO desk.owned_imports
SELECT DISTINCT change_id, account_id FROM named
WHERE (account_id, changed_at) IN (SELECT account_id, changed_at FROM marked)  -- An upload is one transaction.
   OR is_from_a_zip AND account_id IN (TABLE has_used_the_desk) AND author NOT IN (TABLE used_outside)
"""


def upgrade() -> None:
    for statements in (OWNED_IMPORTS, FIND_EARLIER_OWNERS):
        op.get_bind().exec_driver_sql(statements, execution_options={"no_parameters": True})
