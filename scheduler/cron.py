"""Cron expressions with cron's own meaning, which APScheduler's CronTrigger does not have."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from apscheduler.triggers.base import BaseTrigger
from cronsim import CronSim, CronSimError

from scheduler.wording import ServiceSettings
from store.errors import SunspotError

_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}
_CLOCK_CHANGE = timedelta(hours=3)


class Cron(BaseTrigger):  # type: ignore[misc]  # APScheduler ships no types.
    """A schedule. Its slots, the times at which it comes due, are given in UTC, where no time comes twice."""

    def __init__(self, expression: str, timezone: str = "UTC") -> None:
        self.expression = _NICKNAMES.get(expression.strip().lower(), expression)
        try:
            self.zone = ZoneInfo(timezone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise SunspotError(f"There is no time zone {timezone!r}. Write it like Europe/Prague.") from None
        try:
            self.next_slot(datetime.now(UTC))
        except (CronSimError, StopIteration) as error:
            cause = str(error) or "It never fires"
            raise SunspotError(
                f"{expression!r} is no usable cron expression: {cause}. Daily at 6:00 is '0 6 * * *'."
            ) from None

    def __str__(self) -> str:
        return f"{self.expression} ({self.zone.key})"

    @property
    def warning(self) -> str | None:
        """A warning if the expression has six fields, since the first then means seconds, which is seldom meant."""
        fields = self.expression.split()
        if len(fields) != 6:
            return None
        return ServiceSettings.SIX_FIELDS(expression=self.expression, meant=" ".join(fields[:5]))

    def next_slots(self, after: datetime, count: int) -> list[datetime]:
        slots = [after]
        for _ in range(count):
            slots.append(self.next_slot(slots[-1]))
        return slots[1:]

    def next_slot(self, after: datetime) -> datetime:
        slots = (slot.astimezone(UTC) for slot in CronSim(self.expression, after.astimezone(self.zone)))
        return next(slot for slot in slots if slot > after)

    def latest_slot(self, now: datetime) -> datetime:
        """The last slot up to `now`.

        It is found by walking forward from an earlier time, so that it agrees with `next_slot` when the clocks change.
        """
        earlier = next(CronSim(self.expression, (now - _CLOCK_CHANGE).astimezone(self.zone), reverse=True))
        slot = self.next_slot(earlier.astimezone(UTC) - _CLOCK_CHANGE)
        while (following := self.next_slot(slot)) <= now:
            slot = following
        return slot

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return self.next_slot(max(previous_fire_time or now, now))
