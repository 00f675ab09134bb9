"""Fit a message to a chat or mail service: no longer than it takes, and with no markup that it would obey."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from apprise import NotifyBase

_INVISIBLE_SPACE = "\u200b"
# Where a mention or a disguised link would begin. Any webhook may lead to a chat, so no service is spared.
_OPENING = re.compile(r"@(?=everyone|here)|(?<![^\W_])@(?=\S)|<(?=[!@#]|\w+:)|\](?=[(\[:])")
# Apprise sends these plain text as it is, and they read it as Markdown.
_READING_MARKDOWN = {"Discord", "Guilded", "Mattermost", "Zulip"}
_SHORTEST = 10  # Characters, however little room a title leaves.
_TITLES_MARKUP = 16  # Characters that join the title to the body, where a service has one field for both.


def inert(text: str) -> str:
    """The text with an invisible space in each mention or link, such as @everyone, so that a chat does not act on it."""
    return _OPENING.sub(rf"\g<0>{_INVISIBLE_SPACE}", text)


def fitted(service: "NotifyBase", title: str, body: str, longest: int) -> str:
    """The body to hand to Apprise, cut until it fits the service's limit even with the escapes that are added."""
    from apprise import NotifyFormat
    from apprise.conversion import convert_between, text_to_markdown

    sent_as = service.resolve_format(NotifyFormat.TEXT)
    needs_escapes = sent_as == NotifyFormat.TEXT and str(service.service_name) in _READING_MARKDOWN
    room = service.body_maxlen - len(title) - _TITLES_MARKUP
    while True:
        text = inert(_cut(body, longest))
        if needs_escapes:
            text = text_to_markdown(text)  # type: ignore[no-untyped-call]
        sent = convert_between(NotifyFormat.TEXT, sent_as, text)  # type: ignore[no-untyped-call]
        length = len(sent.encode("utf-16-le")) // 2  # As the strictest services count.
        if length <= room or longest <= _SHORTEST:
            return text
        longest = longest * 9 // 10


def _cut(text: str, longest: int) -> str:
    """Shorten a text in its middle, since the advice on what to do stands at its end."""
    half = (longest - 3) // 2
    return text if len(text) <= longest else f"{text[:half]} … {text[-half:]}"
