"""The archive: what was imported and corrected. Rows are only ever added.

Every row belongs to a numbered change, and changes commit in the order of their numbers. So one number
names a state of the whole archive, and that state can be read again at any time.
"""

from sqlalchemy import (
    ARRAY,
    Boolean,
    CheckConstraint,
    Date,
    Double,
    Index,
    Integer,
    LargeBinary,
    SmallInteger,
    Table,
    Text,
    text,
)
from sqlalchemy.dialects.postgresql import INT4MULTIRANGE, JSONB

from store.tables.columns import key, link, optional, required, rule, serial, table, timestamp

changes = table(
    "changes",
    "One row for each transaction that changed the archive, numbered in the order of commit.",
    key("change_id", Integer, "The change's number; it also names the archive's state after it.", server_default="0"),
    required(
        "kind",
        Text,
        "import, correction, withdrawal, confirmation, mend, undo, merge, part, rename, reread, leave-out, "
        "recalibration, move, scan or measurement.",
    ),
    optional("reason", Text, "Why a person made the change."),
    link("undoes", "changes.change_id", "For an undo, the change that it takes back.", nullable=True),
    link(
        "rests_on",
        "changes.change_id",
        "For a mend, or the undo of a replaced import: the import whose undo takes this back too. "
        "For a measurement: the change that dated its drawing or tied its scan, which is undone with it.",
        nullable=True,
    ),
    required("author", Text, "The person's name on their own computer, or SUNSPOTDB_AUTHOR."),
    required("login", Text, "The database login that made the change."),
    timestamp("changed_at", "When the change was made."),
    optional("cells", ARRAY(Text), "The columns of a drawing whose values a person gave."),
    Index("changes_by_undoes", "undoes", postgresql_where=text("undoes IS NOT NULL")),
    Index("changes_by_rests_on", "rests_on", postgresql_where=text("rests_on IS NOT NULL")),
    rule(
        "kind_is_known",
        "kind IN ('import', 'correction', 'withdrawal', 'confirmation', 'mend', "
        "'undo', 'merge', 'part', 'rename', 'reread', 'leave-out', 'recalibration', 'move', 'scan', 'measurement')",
    ),
    rule("undo_names_its_import", "(kind = 'undo') = (undoes IS NOT NULL)"),
    rule(
        "edits_have_a_reason",
        "kind NOT IN ('correction', 'withdrawal', 'confirmation', 'mend', 'leave-out', 'recalibration', 'move') "
        "OR coalesce(reason, '') <> ''",
    ),
)

source_files = table(
    "source_files",
    "The bytes of every imported file, stored once.",
    serial("file_id", "The file's number."),
    required("sha256", LargeBinary, "SHA-256 checksum of the content.", unique=True),
    required("content", LargeBinary, "The file as it was given, after unpacking."),
    rule("checksum_fits_content", "sha256 = sha256(content)"),
)

imports = table(
    "imports",
    "One row for each imported file.",
    link("change_id", "changes.change_id", "The change that the import made.", primary_key=True),
    link("file_id", "source_files.file_id", "The file's bytes."),
    required("source", Text, "The file's name, with its folders within the call, the inbox or the zip."),
    required("format", Text, "The format that it was read as."),
    required("options", JSONB, "The import options that were given."),
    required("added", Integer, "Drawings, reference values or scans that were new."),
    required("unchanged", Integer, "Rows that the archive already held."),
    required("revised", Integer, "Drawings or reference values that changed."),
    required("quarantined", Integer, "Rows that failed a check."),
    required("confirmed", INT4MULTIRANGE, "Ids of drawings it held unchanged; an earlier import's undo keeps them."),
    optional("reading", JSONB, "How the file was read; NULL for imports from before this was kept."),
    optional("folders", ARRAY(Text), "The folders that its reading used; NULL for imports from before this was kept."),
    optional("place", Text, "A checksum of its whole path, to tell files of one name apart."),
    optional(
        "delivery_id",
        Integer,
        "The first import of the files that came together; NULL for imports from before this was kept.",
    ),
    Index("imports_by_file", "file_id"),
    Index("imports_by_place", "place"),
)


def _names(thing: str, comment: str, *, renamed: bool = False) -> Table:
    of_the_key = "The name without differences of case, spacing or Unicode form"
    return table(
        f"{thing}s",
        comment,
        serial(f"{thing}_id", f"The {thing}'s number."),
        required("name", Text, "The name as first seen."),
        optional("key", Text, f"{of_the_key}; NULL if an earlier name has the same.", unique=True)
        if renamed
        else required("key", Text, f"{of_the_key}.", unique=True),
        rule(f"{thing}_has_a_name", "name <> ''"),
    )


stations = _names("station", "Observatories and other places where drawings are made.")
instruments = _names("instrument", "Telescopes, as the sources describe them.")
observers = _names("observer", "Each spelling of an observer's name. A code has its network in brackets.", renamed=True)

observer_aliases = table(
    "observer_aliases",
    "From a change on, a spelling stands for another observer, or for itself again.",
    link("observer_id", "observers.observer_id", "The spelling.", primary_key=True),
    link("change_id", "changes.change_id", "The change from which this holds.", primary_key=True),
    link("person_id", "observers.observer_id", "The observer it stands for."),
)

observer_facts = table(
    "observer_facts",
    "Periods in which an observer is left out, and days of recalibration.",
    link("change_id", "changes.change_id", "The change, whose kind says which of the two it is.", primary_key=True),
    link("observer_id", "observers.observer_id", "The spelling that was named. It holds for whomever that stands for."),
    optional("first_day", Date, "The day of recalibration, or the first left out; NULL if open."),
    optional("last_day", Date, "The last day left out; NULL if open, and for a recalibration."),
    rule("period_is_in_order", "first_day <= last_day"),
)


def _halves_add_up(total: str) -> CheckConstraint:
    north, south = f"{total}_north", f"{total}_south"
    return rule(
        f"halves_of_{total}_add_up",
        f"num_nonnulls({north}, {south}) = 0 OR ({north} >= 0 AND {south} >= 0 AND {north} + {south} = {total}) IS TRUE",
    )


drawing_revisions = table(
    "drawing_revisions",
    "Every version of every drawing: one observer's count of the Sun at one time.",
    key("drawing_id", Integer, "The drawing's number."),
    key("revision", Integer, "1 for the drawing as first imported, then 2, 3 and so on."),
    required("change_id", Integer, "The change that made this revision. A trigger checks it for all rows at once."),
    required("observer_id", Integer, "The observer, as the source spells the name. Checked by a trigger too."),
    link("station_id", "stations.station_id", "The station, if known.", nullable=True),
    link("instrument_id", "instruments.instrument_id", "The instrument, if known.", nullable=True),
    required("day", Date, "The day in UT, in the Gregorian calendar."),
    required("origin_id", Integer, "The import whose file it came from. A correction keeps the one before."),
    required("line", Integer, "The line of that file."),
    optional("minute", SmallInteger, "Minutes after midnight UT, if known."),
    required("groups", SmallInteger, "The number of sunspot groups, g."),
    optional("spots", SmallInteger, "The number of spots, f; NULL when only groups were counted."),
    required("assembled", Boolean, "Whether it was put together from one row for each group."),
    required("withdrawn", Boolean, "Whether this revision takes the drawing out of use."),
    optional("quality", Double, "Seeing, from 1 (only large spots show) to 5 (every detail shows)."),
    optional("second_quality", Double, "A second seeing index (Obr.), on its own scale. No method uses it."),
    optional("quality_written", Text, "The seeing as the source gives it, on the source's scale."),
    optional("sheet", Text, "The sheet of the imported workbook."),
    required("dropped", Boolean, "Whether it is withdrawn because no file holds it any more.", server_default="false"),
    optional("groups_north", SmallInteger, "The groups in the northern hemisphere, if known."),
    optional("groups_south", SmallInteger, "The groups in the southern hemisphere, if known."),
    optional("spots_north", SmallInteger, "The spots in the northern hemisphere, if known."),
    optional("spots_south", SmallInteger, "The spots in the southern hemisphere, if known."),
    optional("group_set", Integer, "A checksum of its single groups, which names them in single_groups."),
    _halves_add_up("groups"),
    _halves_add_up("spots"),
    rule("revisions_count_from_one", "revision >= 1"),
    rule("origin_is_no_later", "origin_id <= change_id"),
    rule("day_is_in_the_telescopic_era", "day >= DATE '1600-01-01'"),
    rule("minute_is_within_the_day", "minute BETWEEN 0 AND 1439"),
    rule("quality_is_on_the_scale", "quality BETWEEN 1 AND 5"),
    rule("groups_are_not_negative", "groups >= 0"),
    rule("every_group_has_a_spot", "spots >= groups"),
    rule("every_spot_has_a_group", "groups > 0 OR spots = 0"),
    Index("drawing_revisions_by_day", "day"),
    Index("drawing_revisions_split", "groups_north", postgresql_where=text("groups_north IS NOT NULL")),
    Index("drawing_revisions_edited", "change_id", postgresql_where=text("change_id <> origin_id")),
    Index("drawing_revisions_later", "drawing_id", "revision", "change_id", postgresql_where=text("revision > 1")),
)

_BOOKKEEPING = "drawing_id", "revision", "change_id", "origin_id", "line", "sheet", "withdrawn", "dropped"
DRAWING_VALUES = [column.name for column in drawing_revisions.c if column.name not in _BOOKKEEPING]
"""What a file or a person can say of a drawing. Undo, replace and reread carry every column that is listed here."""

statements = table(
    "statements",
    "What a file says of a drawing, where the revisions do not show it: it gave less, or was read again.",
    key("drawing_id", Integer, "The drawing."),
    key("origin_id", Integer, "The import, or the mend, that says so."),
    key("change_id", Integer, "The change that noted it; the latest counts. A trigger checks it for all rows at once."),
    required("held", Boolean, "False when the file, read again, does not hold the drawing."),
    optional("line", Integer, "The line of the file."),
    optional("sheet", Text, "The sheet of the workbook."),
    *(optional(c.name, c.type, str(c.comment)) for c in drawing_revisions.c if c.name in DRAWING_VALUES),
    key(
        "number", Integer, "1, and 2 and so on where further rows of the file are this drawing too.", server_default="1"
    ),
    Index("statements_by_origin", "origin_id"),
    Index("statements_by_day", "day"),
)

single_groups = table(
    "single_groups",
    "The groups of a drawing, as each file gave them. The drawing's revision says which set counts.",
    key("drawing_id", Integer, "The drawing."),
    key("group_set", Integer, "The checksum of the set that the group belongs to."),
    key("number", Integer, "Its place in the set."),
    key("change_id", Integer, "The change that stored it. A trigger checks it for all rows at once."),
    key("origin_id", Integer, "The import whose file has it."),
    required("line", Integer, "The line of that file."),
    optional("spots", Integer, "Its number of spots."),
    optional("latitude", Double, "Degrees, north positive."),
    optional("central_meridian_distance", Double, "Degrees from the central meridian, west positive."),
    optional("area", Double, "Millionths of the hemisphere."),
    optional("hemisphere", Text, "north or south."),
    optional("group_class", Text, "Its Zurich or McIntosh class."),
    optional("region", Text, "Its region's number."),
    optional("sheet", Text, "The sheet of the workbook."),
    optional("carrington_longitude", Double, "Degrees from 0 to 360, as the file gives it."),
    rule("latitude_is_on_the_sun", "latitude BETWEEN -90 AND 90"),
    rule("hemisphere_is_known", "hemisphere IN ('north', 'south')"),
)

group_rows = table(
    "group_rows",
    "Rows of sources that have one for each sunspot group, kept so that later files can add to a drawing.",
    link("change_id", "imports.change_id", "The import that brought the row.", primary_key=True),
    key("line", Integer, "The line of the file."),
    required("report", Text, "Date, time and station as written: equal for the rows of one drawing."),
    required("label", Text, "The group's place and region number as written."),
    required("text", Text, "The row as written."),
    optional("replaces", Text, "The earlier row that this one mends."),
    Index("group_rows_by_report", "report"),
)
