"""Runs of the compositor. A run is written in one transaction and never changes."""

from typing import Any

from sqlalchemy import REAL, Boolean, Column, Date, Double, Integer, SmallInteger, Text
from sqlalchemy.dialects.postgresql import ARRAY, INT4MULTIRANGE, JSONB

from store.tables.columns import key, link, optional, required, rule, serial, table, timestamp

runs = table(
    "runs",
    "One row for each composition of the archive.",
    serial("run_id", "The run's number."),
    link("change_id", "changes.change_id", "The state of the archive that it read."),
    required("method", Text, "The compositing method."),
    required("algorithm", Integer, "The version of the method's algorithm."),
    required("recipe", JSONB, "What was asked for, with automatically chosen observers pinned."),
    required("parameters", JSONB, "The recipe with every default worked out."),
    required("software", Text, "The version of sunspotdb."),
    required("drawings_digest", Text, "A checksum of the selected drawings."),
    required("notices", JSONB, "What the run had to say, as a list of kind and message."),
    timestamp("created_at", "When the run was stored."),
    optional("asked", JSONB, "The options that a person gave; NULL for runs from before this was kept."),
    optional("follows", Integer, "The run of the release that was then the latest, if one was and this was kept."),
    optional("said", JSONB, "The phrase and the values of each notice."),
)


def _run() -> Column[Any]:
    return link("run_id", "runs.run_id", "The run.", primary_key=True, ondelete="CASCADE")


series = table(
    "series",
    "Each run's daily values. A day without a value has no row.",
    _run(),
    key("day", Date, "The day."),
    required("groups", Double, "The composite number of groups."),
    optional("spots", Double, "The composite number of spots; NULL where only groups were counted."),
    optional("groups_sigma", Double, "The uncertainty of groups."),
    optional("spots_sigma", Double, "The uncertainty of spots."),
    optional("sunspot_number_sigma", Double, "The uncertainty of 10 groups + spots."),
    optional("scale_sigma", REAL, "Joint method: the relative uncertainty of the long-term scale at this time."),
    required("observers", SmallInteger, "How many observers contributed; 0 on a filled day."),
    optional("half_iterations", SmallInteger, "Twice the iteration that gave the value; 0 for methods without any."),
    optional("window_day", Date, "The date of the coefficients that gave the value."),
    optional(
        "groups_north", Double, "The north's part of groups; the rest is the south's. NULL if the day has no split."
    ),
    optional(
        "spots_north", Double, "The north's part of spots; the rest is the south's. NULL if the day has no split."
    ),
    optional("groups_unsmoothed", Double, "Continuous method: the groups of the day's own drawings alone."),
    optional("spots_unsmoothed", Double, "Continuous method: the spots of the day's own drawings alone."),
    rule("north_is_part_of_the_total", "groups_north BETWEEN 0 AND groups AND spots_north BETWEEN 0 AND spots"),
    rule("counts_are_numbers", "groups BETWEEN 0 AND 1e100 AND spots BETWEEN 0 AND 1e100"),
    rule("sigmas_are_not_negative", "groups_sigma >= 0 AND spots_sigma >= 0 AND sunspot_number_sigma >= 0"),
    rule("observers_are_not_negative", "observers >= 0"),
)

coefficients = table(
    "coefficients",
    "Each observer's coefficients over time. Parallel arrays take a quarter of the space of rows.",
    _run(),
    key("iteration", REAL, "0.5 for the first forward pass, 1 for the first backward pass, and so on."),
    link("observer_id", "observers.observer_id", "The observer.", primary_key=True),
    required("day", ARRAY(Date), "The day that each coefficient is dated at, in order."),
    required("k_groups", ARRAY(Double), "The factor that takes the observer's groups to the composite's."),
    required("k_spots", ARRAY(Double), "The same for spots."),
    required("pairs_groups", ARRAY(Integer), "The number of days behind k_groups."),
    required("pairs_spots", ARRAY(Integer), "The number of days behind k_spots."),
    optional("k_groups_sigma", ARRAY(REAL), "Joint method: the uncertainty of k_groups."),
    optional("k_spots_sigma", ARRAY(REAL), "Joint method: the uncertainty of k_spots."),
    optional("usual_quality", Double, "Joint method: the observer's mean seeing, at which k holds."),
    optional("noise_groups", Double, "Joint method: the variance of the observer's groups, for each one counted."),
    optional("noise_spots", Double, "The same for spots."),
    key(
        "since",
        Date,
        "The day of the first drawing after a recalibration; 1600-01-01 before any.",
        server_default="1600-01-01",
    ),
    rule("coefficients_are_positive", "0 < ALL (k_groups) AND 0 < ALL (k_spots)"),
)

unused_drawings = table(
    "unused_drawings",
    "The drawings that a run did not use, by reason. It used all others of the state that it read.",
    _run(),
    key("reason", Text, "Why they were not used."),
    required("drawing_ids", INT4MULTIRANGE, "The drawings."),
)

slips = table(
    "slips",
    "What a run expected instead of each drawing that it took for a slip.",
    _run(),
    key("drawing_id", Integer, "The drawing."),
    required("expected_groups", Double, "The groups expected, on the observer's own scale."),
    optional("expected_spots", Double, "The same for spots."),
)

observer_health = table(
    "observer_health",
    "Each observer's largest change of k within a few years, judged against the others on single years.",
    _run(),
    link("observer_id", "observers.observer_id", "The observer.", primary_key=True),
    key("quantity", Text, "groups or spots."),
    required("from_year", Integer, "The year before the change."),
    required("to_year", Integer, "The year after it."),
    required("factor", Double, "k after over k before."),
    required("partners", Integer, "How many other observers it was judged against."),
    required("flagged", Boolean, "Whether the change is above 50 %."),
)


def _standing() -> list[Column[Any]]:
    return [
        required("days", Integer, "The days with a drawing by the observer, whether the run used it or not."),
        required("lone_days", Integer, "Those of them on which nobody else has a drawing."),
        required("first_day", Date, "The first of the days."),
        required("last_day", Date, "The last of the days."),
        optional("ratio", Double, "The observer's sunspot numbers, or else groups, over the run's on the same days."),
        optional("correlation", Double, "The correlation of the two, if there are ten pairs."),
    ]


standings = table(
    "standings",
    "Each observer's days, and their counts against a run's. Runs from before this was kept have no rows.",
    _run(),
    link("observer_id", "observers.observer_id", "The observer.", primary_key=True),
    *_standing(),
)

yearly_standings = table(
    "yearly_standings",
    "The same as standings, for each year in which the observer has a drawing.",
    _run(),
    link("observer_id", "observers.observer_id", "The observer.", primary_key=True),
    key("year", Integer, "The year."),
    *_standing(),
    required("days_by_month", ARRAY(SmallInteger), "How many of the days are in each month, from January on."),
    optional("groups", Double, "The observer's mean groups, on days when the run has a value."),
    optional("network_groups", Double, "The run's mean groups on those days."),
    optional("sunspot_number", Double, "The observer's mean sunspot number, on days when both have one."),
    optional("network_sunspot_number", Double, "The run's mean sunspot number on those days."),
    optional("relative_k_groups", Double, "If flagged for groups: this year's k over that of the flag's from_year."),
    optional("relative_k_spots", Double, "The same for spots."),
)
