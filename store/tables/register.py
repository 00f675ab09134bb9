"""The register of observers. A row belongs to a spelling, and holds for whomever that stands for."""

from typing import Any

from sqlalchemy import Column, Text

from store.tables.columns import link, required
from store.tables.desk import desk_table


def _spelling(**options: Any) -> Column[Any]:
    return link("observer_id", "core.observers.observer_id", "The spelling that it belongs to.", **options)


descriptions = desk_table(
    "observer_descriptions",
    "What an observer's public page says of them.",
    _spelling(primary_key=True),
    required("station", Text, "Where they observe."),
    required("instrument", Text, "What they observe with."),
    required("about", Text, "A few words."),
)
contacts = desk_table(
    "observer_contacts",
    "For the keeper alone. Every change writes the table anew, and it has no statistics, so no former value stays.",
    _spelling(primary_key=True),
    required("full_name", Text, "The observer's full name."),
    required("contact", Text, "How to reach them."),
)
ties = desk_table(
    "observer_accounts",
    "Which observer an account is.",
    link("account_id", "desk.accounts.account_id", "The account.", ondelete="CASCADE", primary_key=True),
    _spelling(),
)
