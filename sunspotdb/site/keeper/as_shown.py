"""A form that was left open takes back nothing that was saved meanwhile.

Beside each field, a form sends what it showed there, as `was_<name>` (the template `keeper/as_shown.html` adds it).
That is kept nowhere and quoted in no message, since it may be a private contact.
"""

from collections.abc import Callable, Mapping

from flask import g, request

from store.errors import SunspotError
from store.sayings import Phrase


class StaleForms(Phrase):
    CHANGED_MEANWHILE = (
        "This was changed after you had opened the page. Look at what holds now, and try again if you still want yours."
    )


def changes(stored: Mapping[str, str], as_stored: Callable[[str, str], str] = lambda _, typed: typed) -> dict[str, str]:
    """The fields that the keeper changed. Refused if one of them was saved meanwhile with another value.

    `as_stored` takes a field's name and text, and undoes how the page's language wrote it: 0,5 is no change from 0.5.
    """
    typed = {name: as_stored(name, _normalised(request.form[name])) for name in stored if name in request.form}
    changed = {name: value for name, value in typed.items() if value != _shown(name)}
    require_unchanged({name: stored[name] for name, value in changed.items() if value != _normalised(stored[name])})
    return changed


def require_unchanged(stored: Mapping[str, str]) -> None:
    """Refuse if a field's stored value is no longer what the form showed.

    `g.saved_meanwhile` then names those fields, so that the page which refuses can show what they hold now.
    """
    g.saved_meanwhile = [name for name, value in stored.items() if _shown(name) not in (None, _normalised(value))]
    if g.saved_meanwhile:
        raise SunspotError(StaleForms.CHANGED_MEANWHILE())


def _shown(name: str) -> str | None:
    shown = request.form.get(f"was_{name}")
    return None if shown is None else _normalised(shown)


def _normalised(text: str) -> str:
    """Strip a text and unify its line ends, which browsers send as CR LF."""
    return "\n".join(text.strip().splitlines())
