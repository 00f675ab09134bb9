"""Which of an observer's spellings speaks for them in the register."""

from sqlalchemy import Connection, text

_IN_ORDER = text("""
    WITH known AS (SELECT * FROM core.observers_at(coalesce(:state, core.latest())))
    SELECT o.observer_id, o.spelling FROM known o JOIN known asked USING (person_id)
    WHERE asked.observer_id = :id
    ORDER BY ARRAY(SELECT change_id FROM core.observer_aliases a JOIN core.changes c USING (change_id)
                   WHERE a.observer_id = o.observer_id AND c.kind NOT IN ('rename', 'part', 'undo')
                     AND change_id <= coalesce(:state, change_id) ORDER BY change_id DESC), o.observer_id
""")


def of_the_same_person(connection: Connection, observer_id: int, state: int | None = None) -> dict[int, str]:
    """All spellings of one observer by number, after a change or now.

    Their original one comes first, whatever they were renamed to, and then those merged into them, the earliest first.
    """
    return dict(connection.execute(_IN_ORDER, {"id": observer_id, "state": state}).all())


def original(connection: Connection, observer_id: int) -> int:
    return next(iter(of_the_same_person(connection, observer_id)))
