"""What the releases have to announce: the months that they close, and their withdrawals."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

_MOST_MONTHS_AT_ONCE = 12

# A release closes a month if it has a day of it, and the month is over or has its last day.
_BULLETINS = text("""
    WITH standing AS (
        SELECT run_id, version, major, minor, released_at, (released_at AT TIME ZONE 'UTC')::date AS today
        FROM releases WHERE withdrawn_at IS NULL
    ), closing AS MATERIALIZED (
        SELECT r.*, date_trunc('month', CASE
            WHEN extract(day FROM today + 1) = 1
                 AND (SELECT true FROM core.series s WHERE s.run_id = r.run_id AND s.day = today) THEN today
            ELSE (SELECT max(day) FROM core.series s
                  WHERE s.run_id = r.run_id AND s.day < date_trunc('month', today::timestamp)::date)
            END::timestamp) AS closed
        FROM standing r
    ), compared AS (
        SELECT *, max(closed) OVER (ORDER BY major, minor ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS closed_before
        FROM closing
    ), announcing AS (
        SELECT * FROM compared WHERE closed > coalesce(closed_before, '-infinity') ORDER BY closed DESC LIMIT :most
    )
    SELECT month, version, released_at, month >= core.provisional_from(released_at) AS provisional
    FROM announcing r, LATERAL (
        SELECT DISTINCT date_trunc('month', day::timestamp)::date AS month FROM core.series s
        WHERE s.run_id = r.run_id AND s.day < (closed + interval '1 month')::date
          AND s.day >= greatest(coalesce(closed_before + interval '1 month', closed),
                                closed - make_interval(months => :at_once - 1))::date) months
    ORDER BY month DESC LIMIT :most
""")
_WITHDRAWALS = text("""
    SELECT version, withdrawn_at, withdrawal_reason FROM releases
    WHERE withdrawn_at IS NOT NULL ORDER BY withdrawn_at DESC LIMIT :most
""")


def bulletins(connection: Connection, most: int) -> Sequence[Row[Any]]:
    """The newest months, each with the first release that closed it and is not withdrawn.

    The first release may bring decades, and announces only its newest month.
    """
    return connection.execute(_BULLETINS, {"most": most, "at_once": _MOST_MONTHS_AT_ONCE}).all()


def withdrawals(connection: Connection, most: int) -> Sequence[Row[Any]]:
    return connection.execute(_WITHDRAWALS, {"most": most}).all()
