"""The filters by which the desk's templates show what is stored as text in the page's language."""

from flask import Blueprint

from sunspotdb import languages
from sunspotdb.site import formats
from sunspotdb.site.desk import stored_words

blueprint = Blueprint("desk_filters", __name__)
blueprint.add_app_template_filter(stored_words.reason)
blueprint.add_app_template_filter(stored_words.change_kind)
blueprint.add_app_template_filter(stored_words.upload_title)


@blueprint.app_template_filter()
def stored_day(stored: str) -> str:
    return formats.cell(stored_words.day(stored))


@blueprint.app_template_filter()
def short_number(number: float) -> str:
    """A number with at most two decimals and no zeros at the end, like 3 or 2.5."""
    return languages.current().number(f"{round(number, 2):g}")
