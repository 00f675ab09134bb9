-- Releases: any of them by version, and the latest under short names.

CREATE OR REPLACE VIEW core.latest_release AS
SELECT r.run_id, r.version FROM core.releases r
WHERE NOT EXISTS (SELECT FROM core.withdrawals w WHERE w.run_id = r.run_id)
ORDER BY r.major DESC, r.minor DESC LIMIT 1;

CREATE OR REPLACE FUNCTION core.provisional_from(released_at timestamptz) RETURNS date
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (date_trunc('month', released_at AT TIME ZONE 'UTC') - interval '3 months')::date;
COMMENT ON FUNCTION core.provisional_from IS
    'The first day of the first month that had not been over for three months, in UTC, when a release was made.';

CREATE OR REPLACE VIEW releases AS
SELECT r.version, r.run_id, r.released_at, r.major, r.minor, r.run_id IN (SELECT run_id FROM core.latest_release) AS is_latest,
       run.method, run.algorithm, run.change_id, r.publisher, r.author, r.notes, r.faults, r.override,
       w.withdrawn_at, w.reason AS withdrawal_reason, r.export_format,
       ARRAY(SELECT jsonb_array_elements_text(r.citation -> 'creators')) AS creators,
       r.citation ->> 'contact' AS contact, r.citation ->> 'licence' AS licence, r.citation ->> 'doi' AS doi,
       core.provisional_from(r.released_at) AS provisional_from
FROM core.releases r JOIN core.runs run USING (run_id) LEFT JOIN core.withdrawals w USING (run_id);
COMMENT ON VIEW releases IS 'Every published version.';
COMMENT ON COLUMN releases.export_format IS 'Which files and columns its export has.';
COMMENT ON COLUMN releases.creators IS 'The authors to cite; if there are none, the publisher.';
COMMENT ON COLUMN releases.contact IS 'A mail or web address for questions, if set.';
COMMENT ON COLUMN releases.licence IS 'The SPDX name or the address of its licence, if set.';
COMMENT ON COLUMN releases.doi IS 'Its DOI, if one was reserved.';
COMMENT ON COLUMN releases.provisional_from IS 'Its values are provisional from this day on.';

CREATE OR REPLACE VIEW release_daily AS
SELECT r.version, s.run_id, s.day, s.groups, s.spots, s.sunspot_number,
       s.groups_sigma, s.spots_sigma, s.sunspot_number_sigma, s.observers, s.scale_sigma,
       decimal_year(s.day) AS decimal_year, carrington_rotation(s.day) AS carrington_rotation,
       s.groups_north, s.groups_south, s.spots_north, s.spots_south, s.sunspot_number_north, s.sunspot_number_south,
       s.groups_unsmoothed, s.spots_unsmoothed, s.sunspot_number_unsmoothed,
       s.day >= core.provisional_from(r.released_at) AS provisional
FROM core.releases r JOIN run_series s USING (run_id);
COMMENT ON VIEW release_daily IS 'The daily series of every release. A day without a value has no row.';

-- A mean is provisional if its last month is. A run has no date of release, so the run_ views lack the column.
-- Before one of them gains a column, spell out its * here: the new one has to come after `provisional`.
CREATE OR REPLACE VIEW release_monthly AS
SELECT r.version, m.*, m.month >= core.provisional_from(r.released_at) AS provisional
FROM core.releases r JOIN run_monthly m USING (run_id);
COMMENT ON VIEW release_monthly IS 'The monthly means of every release. σ is the typical daily σ, as in SILSO''s files.';

CREATE OR REPLACE VIEW release_smoothed AS
SELECT r.version, s.*, s.month + interval '6 months' >= core.provisional_from(r.released_at) AS provisional
FROM core.releases r JOIN run_smoothed s USING (run_id);
COMMENT ON VIEW release_smoothed IS 'The 13-month smoothed series of every release.';

CREATE OR REPLACE VIEW release_yearly AS
SELECT r.version, y.*, make_date(y.year, 12, 1) >= core.provisional_from(r.released_at) AS provisional
FROM core.releases r JOIN run_yearly y USING (run_id);
COMMENT ON VIEW release_yearly IS 'The yearly means of every release.';

CREATE OR REPLACE VIEW release_coefficients AS
SELECT r.version, c.* FROM core.releases r JOIN run_coefficients c USING (run_id);
COMMENT ON VIEW release_coefficients IS 'The coefficients of every release.';

CREATE OR REPLACE VIEW daily AS SELECT * FROM release_daily WHERE run_id = (SELECT run_id FROM core.latest_release);
COMMENT ON VIEW daily IS 'The latest release, by day. A day without a value has no row.';

CREATE OR REPLACE VIEW monthly AS SELECT * FROM release_monthly WHERE run_id = (SELECT run_id FROM core.latest_release);
COMMENT ON VIEW monthly IS 'The latest release, by month.';

CREATE OR REPLACE VIEW smoothed AS SELECT * FROM release_smoothed WHERE run_id = (SELECT run_id FROM core.latest_release);
COMMENT ON VIEW smoothed IS 'The latest release, smoothed over 13 months.';

CREATE OR REPLACE VIEW yearly AS SELECT * FROM release_yearly WHERE run_id = (SELECT run_id FROM core.latest_release);
COMMENT ON VIEW yearly IS 'The latest release, by year.';

CREATE OR REPLACE VIEW attempts AS
SELECT attempt_id, slot, source, outcome, message, started_at, finished_at FROM core.attempts;
COMMENT ON VIEW attempts IS 'Each time the scheduler tried to publish, or took a file from the inbox.';

CREATE OR REPLACE FUNCTION core.run_of(wanted text) RETURNS integer LANGUAGE plpgsql STABLE AS $$
DECLARE
    found_run integer := CASE WHEN wanted IS NULL THEN (SELECT run_id FROM core.latest_release)
                              ELSE (SELECT run_id FROM core.releases WHERE version = wanted) END;
BEGIN
    IF found_run IS NULL THEN
        RAISE EXCEPTION 'There is no release %', coalesce(wanted, 'yet') USING HINT = 'The view releases lists them.';
    END IF;
    RETURN found_run;
END $$;
