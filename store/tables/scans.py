"""Scans of sheets. They are part of the archive, so rows are only ever added."""

from sqlalchemy import Boolean, Date, Double, Index, Integer, SmallInteger, text

from store.tables.columns import key, link, optional, required, rule, table

scans = table(
    "scans",
    "One row for each page of an imported picture file.",
    key("scan_id", Integer, "The scan's number."),
    link("change_id", "imports.change_id", "The import of its file, which has the original's bytes."),
    required("page", Integer, "Its page in that file, counted from 1."),
    link("screen_file_id", "source_files.file_id", "A JPEG of the upright page for the screen, without metadata."),
    required("width", Integer, "The upright original's width in pixels."),
    required("height", Integer, "The upright original's height in pixels."),
    Index("scans_by_import", "change_id"),
)

scan_revisions = table(
    "scan_revisions",
    "Every version of what is known of a scan. The latest that was not undone counts.",
    link("scan_id", "scans.scan_id", "The scan.", primary_key=True),
    key("revision", Integer, "1 for the scan as it was added, then 2, 3 and so on."),
    link("change_id", "changes.change_id", "The change that made this revision."),
    link("observer_id", "observers.observer_id", "The observer, as the name was spelt."),
    optional("day", Date, "The day in UT, from the file's name or a person; NULL while it waits for one."),
    optional("minute", SmallInteger, "Minutes after midnight UT, if known."),
    required("placed_at", Integer, "The change that gave it this observer, day and time."),
    optional("drawing_id", Integer, "The drawing that a person typed or measured from it."),
    optional("centre_x", Double, "The disc's centre, in pixels from the left of the upright original."),
    optional("centre_y", Double, "The disc's centre, in pixels from the top."),
    optional("radius", Double, "The disc's radius in pixels."),
    required("disc_is_sure", Boolean, "Whether the disc was found beyond doubt, or set by a person."),
    required("set_aside", Boolean, "Whether a person said that it is no drawing."),
    rule("scan_is_of_the_telescopic_era", "day >= DATE '1600-01-01'"),
    rule("scan_minute_is_within_the_day", "minute BETWEEN 0 AND 1439"),
    rule("disc_is_whole", "num_nonnulls(centre_x, centre_y, radius) IN (0, 3) AND radius > 0"),
    Index("scan_revisions_by_day", "day"),
    Index("scan_revisions_by_drawing", "drawing_id", postgresql_where=text("drawing_id IS NOT NULL")),
)
