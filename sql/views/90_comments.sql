-- A name means the same in every view, so each column is described once, here.
-- An entry with a dot describes the column of that one view.

DO $comments$
DECLARE
    target record;
BEGIN
    FOR target IN
        WITH meaning (name, comment) AS (VALUES
            ('added', 'Drawings or reference values that were new.'),
            ('algorithm', 'The version of the method''s algorithm.'),
            ('aliases', 'Other spellings that were merged into this observer.'),
            ('attempt_id', 'The attempt''s number.'),
            ('attempts.source', 'The file in the inbox; NULL for a slot.'),
            ('carrington_rotation', 'The Carrington rotation at noon UT, with its fraction.'),
            ('days', 'The number of days with a value behind this one.'),
            ('decimal_year', 'The middle of the period, as a year with its fraction.'),
            ('faults', 'What the release checks found, as a list of kind and message.'),
            ('finished_at', 'When the attempt ended.'),
            ('is_latest', 'Whether this is the newest release that is not withdrawn.'),
            ('major', 'N of N.M: it rises with the recipe or the algorithm.'),
            ('minor', 'M of N.M: it rises with the selected drawings.'),
            ('month', 'The first day of the month.'),
            ('notes', 'What changed since the release before, in words.'),
            ('outcome', 'running, released, unchanged, held or failed; for a file, imported or refused.'),
            ('override', 'Why a person released it despite a new fault.'),
            ('publisher', 'Whom a citation names.'),
            ('recipe', 'Method, parameters and selection. A null is worked out anew for each run.'),
            ('released_at', 'When it was released.'),
            ('slot', 'The scheduled time that the attempt is for; NULL for a file.'),
            ('started_at', 'When the attempt began.'),
            ('version', 'The release, as N.M. Order by major and minor, not by this text.'),
            ('withdrawal_reason', 'Why the release was withdrawn.'),
            ('withdrawn_at', 'When the release was withdrawn, if it was.'),
            ('year', 'The calendar year.'),
            ('factor', 'k after the change over k before it.'),
            ('flagged', 'Whether the change is above 50 %.'),
            ('from_year', 'The year before the change.'),
            ('partners', 'How many other observers the change was judged against.'),
            ('run_health.quantity', 'groups or spots.'),
            ('to_year', 'The year after the change.'),
            ('author', 'The person''s name on their own computer, or SUNSPOTDB_AUTHOR.'),
            ('change_id', 'A change to the archive; it also names the archive''s state after it.'),
            ('changed_at', 'When the change was made.'),
            ('created_at', 'When the run was stored.'),
            ('day', 'The day in UT, in the Gregorian calendar.'),
            ('drawing_id', 'The drawing''s number.'),
            ('drawings', 'The number of drawings.'),
            ('fields', 'The quarantined row.'),
            ('finding_id', 'The finding''s number.'),
            ('findings.kind', 'A short name for the check, to group findings by.'),
            ('first_day', 'The earliest day.'),
            ('format', 'The format that the file was read as.'),
            ('groups', 'The number of sunspot groups, g.'),
            ('groups_sigma', 'The uncertainty (σ) of groups; NULL where the method has none.'),
            ('import_id', 'The import''s number, which is its change_id.'),
            ('imported_at', 'When the file was imported.'),
            ('instrument', 'The telescope, as the source describes it.'),
            ('iteration', '0.5 for the first forward pass, 1 for the first backward pass, and so on.'),
            ('k_groups', 'The factor that takes the observer''s groups to the composite''s.'),
            ('k_spots', 'The factor that takes the observer''s spots to the composite''s.'),
            ('kind', 'The kind of change: import, correction, withdrawal, mend, undo, merge or part.'),
            ('last_day', 'The latest day.'),
            ('line', 'The line of the source file, or the row of the sheet.'),
            ('login', 'The database login that was used.'),
            ('message', 'What was found, in words.'),
            ('method', 'The compositing method.'),
            ('notices', 'What the run had to say, as a list of kind and message.'),
            ('observations', 'The number of observations behind the value.'),
            ('observer', 'The observer''s name. A code has its network in brackets.'),
            ('observers', 'How many observers contributed.'),
            ('options', 'The import options that were given.'),
            ('pairs_groups', 'The number of days behind k_groups.'),
            ('pairs_spots', 'The number of days behind k_spots.'),
            ('parameters', 'The method''s parameters and the selection, with every default worked out.'),
            ('period', 'What one value stands for: a day, month or year, dated at its first day.'),
            ('provisional', 'Whether the publisher may still revise the value.'),
            ('quantity', 'What is measured: sunspot_number, groups or other.'),
            ('reference', 'The name of a reference series, such as silso or f10.7.'),
            ('sigma', 'The value''s standard deviation, as published.'),
            ('subject', 'The file, drawing or observers that the change concerns.'),
            ('value', 'The reference''s value.'),
            ('withdrawn', 'Whether this revision takes the drawing out of use.'),
            ('quality', 'Seeing, from 1 (only large spots show) to 5 (every detail shows); NULL if unknown.'),
            ('quality_written', 'The seeing as the source gives it, on the source''s scale.'),
            ('quarantined', 'Rows that failed a check.'),
            ('reason', 'Why.'),
            ('resolved', 'Whether the quarantined row has since been mended or dismissed.'),
            ('revised', 'Drawings or reference values that changed.'),
            ('revision', '1 for a drawing as first imported, then 2, 3 and so on.'),
            ('run_id', 'The run''s number.'),
            ('second_quality', 'A second seeing index (Obr.), on its own scale.'),
            ('severity', 'error (the row is quarantined), warning or note.'),
            ('sha256', 'The file''s SHA-256 checksum.'),
            ('sheet', 'The sheet, if the source is a workbook.'),
            ('software', 'The version of sunspotdb.'),
            ('source', 'The imported file.'),
            ('spots', 'The number of spots, f; NULL where only groups were counted.'),
            ('spots_sigma', 'The uncertainty (σ) of spots; NULL where the method has none.'),
            ('station', 'The observatory or other place.'),
            ('sunspot_number', 'R = 10 g + f.'),
            ('sunspot_number_sigma', 'The uncertainty (σ) of sunspot_number; NULL where the method has none.'),
            ('time', 'The time in UT, to the minute; NULL if unknown.'),
            ('unchanged', 'Rows that the archive already held.'),
            ('undone_at', 'When the import was undone, if it was.')
        )
        SELECT DISTINCT ON (v.oid, a.attname) v.oid::regclass AS view, a.attname, meaning.comment
        FROM pg_class v
        JOIN pg_attribute a ON a.attrelid = v.oid
        JOIN meaning ON meaning.name IN (a.attname, v.relname || '.' || a.attname)
        -- Our views, and no others, have had their comment set in this transaction.
        JOIN pg_description d ON d.objoid = v.oid AND d.objsubid = 0 AND d.xmin = pg_current_xact_id()::xid
        WHERE v.relkind = 'v'
        ORDER BY v.oid, a.attname, length(meaning.name) DESC
    LOOP
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', target.view, target.attname, target.comment);
    END LOOP;
END $comments$;
