"""What the checks found in imports, and what became of it. This is part of the archive, so rows are only ever added."""

from sqlalchemy import Date, Index, Integer, Text, text
from sqlalchemy.dialects.postgresql import JSONB

from store.tables.columns import key, link, optional, required, rule, table

findings = table(
    "findings",
    "What the checks found in imported files. An error holds the quarantined row.",
    key("finding_id", Integer, "The finding's number."),
    link("change_id", "changes.change_id", "The import or reread that it came from."),
    optional("sheet", Text, "The sheet of a workbook."),
    optional("line", Integer, "The line of the file; NULL when the finding is about all of it."),
    required("severity", Text, "error (the row is quarantined), warning or note."),
    required("kind", Text, "A short name for the check, to group findings by."),
    required("message", Text, "What is wrong, with the value as written."),
    optional("fields", JSONB, "The quarantined row."),
    optional("fingerprint", Text, "Equal for copies of one quarantined row in several files."),
    link("origin_id", "imports.change_id", "For a reread's finding, the import of the file.", nullable=True),
    optional("drawing_id", Integer, "The drawing whose counts it doubts, as that change left them."),
    optional("said", JSONB, "The phrase and the values of the message; NULL from before these were kept."),
    rule("severity_is_known", "severity IN ('error', 'warning', 'note')"),
    rule("errors_keep_their_row", "(severity = 'error') = (fields IS NOT NULL AND fingerprint IS NOT NULL)"),
    Index("findings_by_fingerprint", "fingerprint", postgresql_where=text("fingerprint IS NOT NULL")),
    Index("findings_by_drawing", "drawing_id", postgresql_where=text("drawing_id IS NOT NULL")),
    Index("findings_by_day", text("(fields ->> 'day')"), postgresql_where=text("fingerprint IS NOT NULL")),
    Index(
        "findings_by_import", text("COALESCE(origin_id, change_id)"), postgresql_where=text("fingerprint IS NOT NULL")
    ),
)

month_verdicts = table(
    "month_verdicts",
    "The drawings of months that were put in doubt, or cleared of it. The latest counts.",
    key("drawing_id", Integer, "The drawing."),
    link("change_id", "changes.change_id", "The change at which its month was judged.", primary_key=True),
    required("day", Date, "Its day at that time. The verdict holds while it is on that day."),
    optional("better_month", Date, "The first day of the month that fits better; NULL if cleared."),
    optional("found_at", Integer, "The drawing_id of the one finding that the change made for the month."),
    rule("doubt_has_its_finding", "(better_month IS NULL) = (found_at IS NULL)"),
    Index("month_verdicts_by_finding", "change_id", "found_at"),
)

resolutions = table(
    "resolutions",
    "Quarantined rows that were mended or dismissed.",
    key("fingerprint", Text, "The quarantined row."),
    link("change_id", "changes.change_id", "The change that resolved it.", primary_key=True),
)
