"""Series that others published. They are part of the archive, so rows are only ever added."""

from sqlalchemy import Boolean, Date, Double, Integer, Text, UniqueConstraint

from store.tables.columns import key, link, optional, required, rule, serial, table

reference_series = table(
    "reference_series",
    "Series that others published, to compare with. They never enter a composite as drawings.",
    serial("series_id", "The series' number."),
    required("name", Text, "Its name, in small letters. Of one name, only one series has values."),
    required("quantity", Text, "sunspot_number, sunspot_number_north, sunspot_number_south, groups or other."),
    required("period", Text, "What one value stands for: a day, month or year."),
    rule(
        "quantity_is_known",
        "quantity IN ('sunspot_number', 'sunspot_number_north', 'sunspot_number_south', 'groups', 'other')",
    ),
    rule("period_is_known", "period IN ('day', 'month', 'year')"),
    UniqueConstraint("name", "quantity", "period"),
)

reference_values = table(
    "reference_values",
    "Every version of every value of a reference series.",
    link("series_id", "reference_series.series_id", "The series.", primary_key=True),
    key("day", Date, "The day, or the first day of the month or year."),
    key("change_id", Integer, "The import or reread that brought it. A trigger checks it for all rows at once."),
    required("line", Integer, "The line of the file."),
    optional("value", Double, "The value; NULL where a reread took it away."),
    optional("sigma", Double, "Its standard deviation, as published."),
    optional("observations", Integer, "The number of observations behind it, as published."),
    required("provisional", Boolean, "Whether the publisher may still revise it."),
    optional("origin_id", Integer, "For a reread's value, the import of the file."),
)
