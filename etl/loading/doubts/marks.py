"""Warnings about the marks on a drawing's sheet. Each names its drawing in the value `drawing` of its saying."""

from collections.abc import Collection

from sqlalchemy import Connection, text

from etl.findings import Kind
from etl.loading import quarantine, records
from etl.wording.archive.counts_and_marks import Marks

KINDS = Kind.DOUBTFUL_ORIENTATION, Kind.MARKS_DO_NOT_FIT
_RECOUNTED = text("""
    SELECT r.drawing_id, m.import_id, m.marks = r.groups AS fits, m.marks = was.groups AS fitted,
           m.spots AS marked_spots, m.spots = r.spots AS spots_fit
    FROM (SELECT DISTINCT ON (drawing_id) drawing_id, scan.change_id AS import_id,
                 (SELECT count(*) FROM core.marks WHERE change_id = m.change_id) AS marks,
                 (SELECT coalesce(sum(spots), 0) FROM core.marks WHERE change_id = m.change_id) AS spots
          FROM core.measurements m JOIN core.scans scan USING (scan_id)
          WHERE m.change_id NOT IN (SELECT change_id FROM core.struck_changes)
          ORDER BY drawing_id, m.change_id DESC) m
    JOIN core.drawing_revisions r USING (drawing_id)
    JOIN core.drawing_revisions was ON (was.drawing_id, was.revision) = (r.drawing_id, r.revision - 1)
    WHERE r.change_id = :change_id AND r.change_id <> r.origin_id AND NOT r.withdrawn
      AND (r.groups, r.spots) IS DISTINCT FROM (was.groups, was.spots)
""")
_DISMISSALS = text("""
    SELECT :dismissal || finding_id FROM core.findings WHERE kind = ANY (:kinds) AND said #>> '{values,drawing}' = :drawing_id
    EXCEPT SELECT fingerprint FROM core.resolutions WHERE change_id = :change_id
""")


def review(connection: Connection, change_id: int) -> None:
    """Warn about each measured drawing that this change has left with counts that its marks do not fit.

    Where the change has made them fit again, the earlier warning ends.
    """
    for row in connection.execute(_RECOUNTED, {"change_id": change_id}).all():
        if row.fits:
            end_warnings(connection, change_id, row.drawing_id, [Kind.MARKS_DO_NOT_FIT])
        if row.fits and row.spots_fit is False:
            misfit = Marks.SPOTS_NO_LONGER_FIT(drawing=row.drawing_id, n=row.marked_spots)
        elif row.fitted and not row.fits:
            misfit = Marks.NO_LONGER_FIT(drawing=row.drawing_id)
        else:
            continue
        records.store_findings(connection, change_id, [Kind.MARKS_DO_NOT_FIT.found(misfit)], row.import_id)


def end_warnings(connection: Connection, change_id: int, drawing_id: int, kinds: Collection[Kind] = KINDS) -> None:
    """End a drawing's warnings of these kinds. They come back if the change is undone."""
    which = {"drawing_id": str(drawing_id), "kinds": [kind.value for kind in kinds]}
    dismissals = connection.scalars(_DISMISSALS, which | {"dismissal": quarantine.DISMISSAL, "change_id": change_id})
    quarantine.resolve(connection, change_id, dismissals.all())
