"""Files sent to the desk, and remembered answers."""

from alembic import op

revision = "0008"
down_revision = "0007"

TABLES = """
CREATE TABLE desk.uploads (
    upload_id text PRIMARY KEY,
    account_id integer NOT NULL REFERENCES desk.accounts ON DELETE CASCADE,
    title text NOT NULL,
    size bigint NOT NULL,
    is_large boolean NOT NULL,
    sent_at timestamptz NOT NULL DEFAULT now(),
    preview json,
    seal text,
    is_outdated boolean NOT NULL DEFAULT false,
    imported_at timestamptz
);
CREATE TABLE desk.upload_files (
    upload_id text REFERENCES desk.uploads ON DELETE CASCADE,
    position integer,
    name text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (upload_id, position)
);
CREATE TABLE desk.remembered_answers (
    account_id integer REFERENCES desk.accounts ON DELETE CASCADE,
    layout text,
    options jsonb NOT NULL,
    source text NOT NULL,
    PRIMARY KEY (account_id, layout)
);
COMMENT ON TABLE desk.uploads IS 'Files sent together, with their preview. A row lasts a day.';
COMMENT ON COLUMN desk.uploads.upload_id IS 'The random part of the preview''s address.';
COMMENT ON COLUMN desk.uploads.account_id IS 'Who sent it.';
COMMENT ON COLUMN desk.uploads.title IS 'The first file''s name, and how many follow.';
COMMENT ON COLUMN desk.uploads.size IS 'The bytes sent.';
COMMENT ON COLUMN desk.uploads.is_large IS 'Whether it waits its turn among the large ones.';
COMMENT ON COLUMN desk.uploads.sent_at IS 'When it was sent.';
COMMENT ON COLUMN desk.uploads.preview IS 'How each file is read, and what it would change.';
COMMENT ON COLUMN desk.uploads.seal IS 'A digest of that, which the import must match.';
COMMENT ON COLUMN desk.uploads.is_outdated IS 'Whether an import found the archive changed.';
COMMENT ON COLUMN desk.uploads.imported_at IS 'Set in the transaction that imports it.';
COMMENT ON TABLE desk.upload_files IS 'The bytes of an upload, until it is imported.';
COMMENT ON COLUMN desk.upload_files.upload_id IS 'The upload.';
COMMENT ON COLUMN desk.upload_files.position IS 'The file''s place in it.';
COMMENT ON COLUMN desk.upload_files.name IS 'The file''s own name.';
COMMENT ON COLUMN desk.upload_files.content IS 'The file as sent.';
COMMENT ON TABLE desk.remembered_answers IS 'How a person''s last file of each layout was read.';
COMMENT ON COLUMN desk.remembered_answers.account_id IS 'Who answered.';
COMMENT ON COLUMN desk.remembered_answers.layout IS 'A digest of the file''s titles.';
COMMENT ON COLUMN desk.remembered_answers.options IS 'The answers, as options of an import.';
COMMENT ON COLUMN desk.remembered_answers.source IS 'That file''s name.';
"""


def upgrade() -> None:
    op.execute(TABLES)
