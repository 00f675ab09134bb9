-- What the service tells the keeper.

CREATE OR REPLACE VIEW messages AS
SELECT message_id, noted_at, kind AS occasion, body, settled_at, error, given_up <> '{}' AS is_lost
FROM core.messages WHERE kind <> 'start';
COMMENT ON VIEW messages IS 'Messages to the keeper, sent or still to send.';
COMMENT ON COLUMN messages.message_id IS 'The message''s number.';
COMMENT ON COLUMN messages.noted_at IS 'When the scheduler noticed it.';
COMMENT ON COLUMN messages.body IS 'What it says.';
COMMENT ON COLUMN messages.settled_at IS 'When no address was left to send it to.';
COMMENT ON COLUMN messages.error IS 'Why the last try to send it failed.';
COMMENT ON COLUMN messages.occasion IS 'release, withdrawal, delivery, refusal, repair, runaway, hold, failure or recovery.';
COMMENT ON COLUMN messages.is_lost IS 'Whether the tries to send it to some address were given up.';
