-- What researchers and digitisers may do. `db add-user` creates the two roles when they are first needed.

CREATE OR REPLACE FUNCTION core.role_name(role text) RETURNS text
LANGUAGE sql STABLE RETURN (role || '_of_' || current_database())::name::text;
COMMENT ON FUNCTION core.role_name IS 'Roles belong to the whole server, so each database has its own pair.';

CREATE OR REPLACE FUNCTION core.grant_to_roles() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    researcher text := core.role_name('researcher');
    digitiser text := core.role_name('digitiser');
BEGIN
    IF (SELECT count(*) FROM pg_roles WHERE rolname IN (researcher, digitiser)) < 2 THEN
        RETURN;
    END IF;
    EXECUTE format('GRANT CONNECT ON DATABASE %I TO %I, %I', current_database(), researcher, digitiser);
    EXECUTE format('GRANT USAGE ON SCHEMA core, public TO %I, %I', researcher, digitiser);
    EXECUTE format('GRANT SELECT ON ALL TABLES IN SCHEMA core, public TO %I, %I', researcher, digitiser);
    EXECUTE format('GRANT INSERT ON core.changes, core.source_files, core.imports, core.stations, core.instruments,
                        core.observers, core.observer_aliases, core.drawing_revisions, core.group_rows, core.findings,
                        core.statements, core.single_groups, core.resolutions, core.reference_series,
                        core.reference_values, core.observer_facts, core.scans, core.scan_revisions,
                        core.measurements, core.marks, core.month_verdicts TO %I', digitiser);
    EXECUTE format('GRANT UPDATE ON core.archive_lock TO %I', digitiser);  -- The right to lock it.
END $$;
COMMENT ON FUNCTION core.grant_to_roles IS 'Both roles read everything. A digitiser also adds to the archive.';
