"""The queries whose results commands such as `imports`, `quarantine` and `history` print as they come."""

IMPORTS = """
    SELECT import_id, source, format, added, unchanged, revised, quarantined, author,
           imported_at::timestamp(0), undone_at::timestamp(0), delivery_id, replaced_by
    FROM imports ORDER BY import_id
"""
FINDINGS_OF_AN_IMPORT = (
    "SELECT finding_id, sheet, line, severity, kind, message FROM findings WHERE import_id = %s ORDER BY 1"
)
QUARANTINE = """
    SELECT finding_id, concat_ws(', sheet ', source, sheet) AS source, line, fields ->> 'observer' AS observer,
           fields ->> 'day' AS day, message FROM quarantine ORDER BY finding_id
"""
# A month in doubt is listed once, by its first drawing.
DOUBTS = """
    SELECT drawing_id, observer, day, groups, spots, concat_ws(', sheet ', source, sheet) AS source, line, message
    FROM (SELECT *, row_number() OVER (PARTITION BY kind, message ORDER BY day, drawing_id) AS place FROM doubts) d
    WHERE kind <> 'fits another month' OR place = 1 ORDER BY day, drawing_id
"""
HISTORY_OF_A_DRAWING = """
    SELECT drawing_id, revision, kind, observer, day, time, quality, groups, spots, station, instrument, withdrawn,
           concat_ws(', sheet ', source, sheet) AS source, line, author, changed_at::timestamp(0), reason,
           groups_north, groups_south, spots_north, spots_south
    FROM drawing_history WHERE drawing_id = %s ORDER BY revision
"""
OBSERVER_FACTS = """
    SELECT change_id, kind, observer, first_day, last_day, reason, author, changed_at::timestamp(0)
    FROM observer_facts ORDER BY change_id
"""
OBSERVERS = "SELECT * FROM observers ORDER BY drawings DESC, observer"
# The parameters are an observer or NULL, and whether to list only the scans that wait for counts.
SCANS = """
    SELECT scan_id, source, page, observer, day, time, drawing_id, round(centre_x::numeric, 1)::float AS centre_x,
           round(centre_y::numeric, 1)::float AS centre_y, round(radius::numeric, 1)::float AS radius,
           disc_is_sure, set_aside, import_id
    FROM scans
    WHERE observer = coalesce(%s, observer) AND NOT (%s AND (drawing_id IS NOT NULL OR set_aside))
    ORDER BY observer, day, time, scan_id
"""
