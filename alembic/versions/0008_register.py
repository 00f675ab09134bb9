"""The register of observers."""

from alembic import op

revision = "0008"
down_revision = "0007"

REGISTER = """
CREATE TABLE desk.observer_descriptions (
    observer_id integer PRIMARY KEY REFERENCES core.observers,
    station text NOT NULL,
    instrument text NOT NULL,
    about text NOT NULL
);
COMMENT ON TABLE desk.observer_descriptions IS 'What an observer''s public page says of them.';
COMMENT ON COLUMN desk.observer_descriptions.observer_id IS 'The spelling that it belongs to.';
COMMENT ON COLUMN desk.observer_descriptions.station IS 'Where they observe.';
COMMENT ON COLUMN desk.observer_descriptions.instrument IS 'What they observe with.';
COMMENT ON COLUMN desk.observer_descriptions.about IS 'A few words.';

CREATE TABLE desk.observer_contacts (
    observer_id integer PRIMARY KEY REFERENCES core.observers,
    full_name text NOT NULL,
    contact text NOT NULL
);
-- ANALYZE would copy values into pg_statistic, where erasing does not reach.
ALTER TABLE desk.observer_contacts ALTER full_name SET STATISTICS 0, ALTER contact SET STATISTICS 0;
COMMENT ON TABLE desk.observer_contacts IS
    'For the keeper alone. Every change writes the table anew, and it has no statistics, so no former value stays.';
COMMENT ON COLUMN desk.observer_contacts.observer_id IS 'The spelling that it belongs to.';
COMMENT ON COLUMN desk.observer_contacts.full_name IS 'The observer''s full name.';
COMMENT ON COLUMN desk.observer_contacts.contact IS 'How to reach them.';

CREATE TABLE desk.observer_accounts (
    account_id integer PRIMARY KEY REFERENCES desk.accounts ON DELETE CASCADE,
    observer_id integer NOT NULL REFERENCES core.observers
);
COMMENT ON TABLE desk.observer_accounts IS 'Which observer an account is.';
COMMENT ON COLUMN desk.observer_accounts.account_id IS 'The account.';
COMMENT ON COLUMN desk.observer_accounts.observer_id IS 'The spelling that it belongs to.';
"""


def upgrade() -> None:
    op.execute(REGISTER)
