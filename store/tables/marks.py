"""What people have marked on scans. Like all of the archive, rows are only ever added."""

from sqlalchemy import Boolean, Date, Double, Index, Integer, Text

from store.tables.columns import key, link, optional, required, rule, table

measurements = table(
    "measurements",
    "Each time that a person marked the groups on a scan. Of a drawing's, the latest that is not undone counts.",
    link("change_id", "changes.change_id", "The change that it is.", primary_key=True),
    link("scan_id", "scans.scan_id", "The scan."),
    required("drawing_id", Integer, "The drawing that it gives its single groups."),
    required("centre_x", Double, "The centre of the disc, in pixels from the left."),
    required("centre_y", Double, "The centre of the disc, in pixels from the top."),
    required("radius", Double, "The radius of the disc, in pixels."),
    required("top", Text, "Which north the sheet is drawn to: celestial or solar."),
    required("turn", Double, "Degrees by which that north lies clockwise from the top of the picture."),
    required("mirrored", Boolean, "Whether west is on the left when north is up."),
    required("regions_day", Date, "The day for which the regions of its marks were looked up."),
    rule("top_is_known", "top IN ('celestial', 'solar')"),
    rule("measured_disc_has_a_size", "radius > 0"),
    Index("measurements_by_scan", "scan_id"),
)

marks = table(
    "marks",
    "The groups of a measurement, as pixels of the upright original.",
    link("change_id", "measurements.change_id", "The measurement.", primary_key=True),
    key("number", Integer, "Its place among the marks, from 1."),
    required("x", Double, "Pixels from the left."),
    required("y", Double, "Pixels from the top."),
    required("spots", Integer, "Its number of spots."),
    optional("group_class", Text, "Its Zurich or McIntosh class."),
    optional("region", Text, "The number of the region that other witnesses saw there."),
    rule("marked_group_has_a_spot", "spots > 0"),
)
