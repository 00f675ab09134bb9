"""The keeper's message about a delivery from the inbox."""

from etl.deliveries.unattended import Receipt
from scheduler.messages.outbox import Kind, Message

_LINES_TOLD = 8  # Under each heading, so that a zip of a thousand files still makes a short message.


def message(source: str, receipt: Receipt) -> Message:
    number = receipt.delivery_id
    paragraphs = [
        f"{source} was imported from the inbox, as delivery {number}.",
        _paragraph(
            "Replaced by a mended copy:",
            [
                f"{file.source}: import {file.import_id} replaced import {', '.join(map(str, file.replaced))}"
                for file in receipt.replacing
            ],
        ),
        _paragraph(
            "Drawings that changed:",
            [
                f"drawing {each.drawing_id} ({each.was}) "
                + (f"is now {each.now}" if each.now else "is no longer in use")
                for each in receipt.changed
            ],
        ),
        _paragraph(
            "Waiting for you, since a file no longer holds them:",
            [f"{loss.source}, warning {loss.finding_id}: {loss.message}" for loss in receipt.losses],
            "`sunspotdb warnings` lists them. `sunspotdb withdraw` takes a drawing out of use, and "
            "`sunspotdb dismiss` ends a warning.",
        ),
        _paragraph(
            "Quarantined:",
            [f"{file.source}: {file.quarantined:,} row(s)" for file in receipt.quarantining],
            "`sunspotdb quarantine` lists them.",
        ),
        _paragraph(
            "Observers' names that are new to the archive:",
            receipt.new_names,
            "If one is another spelling of a known observer, use `sunspotdb observers merge`.",
        ),
        f"To take the whole delivery back: sunspotdb undo --delivery {number}",
    ]
    return Message(Kind.DELIVERY, str(number), "\n\n".join(filter(None, paragraphs)))


def _paragraph(heading: str, lines: list[str], *advice: str) -> str:
    """A heading, a list of the first lines, and advice. Empty if there are no lines."""
    more = [f"and {len(lines) - _LINES_TOLD:,} more"] if len(lines) > _LINES_TOLD else []
    listed = [f"- {line}" for line in (*lines[:_LINES_TOLD], *more)]
    return "\n".join([heading, *listed, *advice]) if lines else ""
