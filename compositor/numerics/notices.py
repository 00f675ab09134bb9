"""Notices: what a run says of how it was made, and the faults that the checks of a release find."""

from dataclasses import dataclass
from enum import Enum


class NoticeKind(Enum):
    """What a notice is about. The values are stored with runs and releases, so they never change."""

    WINDOW_SHRUNK = "window"
    INITIAL_CHOSEN = "initial"
    MOSTLY_GROUPS_ONLY = "groups only"
    FORWARD_CUT_SHORT = "forward pass cut short"
    BACKWARD_CUT_SHORT = "backward pass cut short"
    UNLINKED_OBSERVERS = "unlinked observers"
    LOOSE_TREND = "long-term trend not fixed"
    NOT_CONVERGED = "not converged"
    FLAGGED_OBSERVER = "flagged observer"
    SEVERAL_FLAGGED = "several flagged"
    JOINT_INSTEAD = "joint instead"
    CHOSEN_ANEW = "chosen anew"
    SCALE_KEPT = "scale kept"
    # Found by comparing a run with the last release. Each holds the run back.
    DAYS_LOST = "days lost"
    JUMP_IN_SCALE = "jump in scale"
    DRIFT_IN_SCALE = "drift in scale"
    OLDER_ARCHIVE = "older archive"
    DRAWING_IN_DOUBT = "drawing in doubt"
    AFTER_A_WITHDRAWAL = "after a withdrawal"
    UNSETTLED_DAYS = "unsettled days"
    """Days moved far though their drawings did not change. It is told once for a recipe, and holds nothing."""
    UNKNOWN = ""
    """A kind that only a newer sunspotdb knows. The stored label is kept as the notice's subject."""

    @property
    def is_lasting_fault(self) -> bool:
        """Whether the fault recurs from release to release, and so holds back only the first release that has it."""
        return self in (NoticeKind.FORWARD_CUT_SHORT, NoticeKind.BACKWARD_CUT_SHORT, NoticeKind.FLAGGED_OBSERVER)

    @property
    def is_a_fallback(self) -> bool:
        """Whether the notice tells what was done instead, where the run could not be made as its recipe said."""
        return self in (NoticeKind.JOINT_INSTEAD, NoticeKind.CHOSEN_ANEW, NoticeKind.SCALE_KEPT)

    @property
    def is_per_observer(self) -> bool:
        """Whether a run may have such a notice for each observer, which can be too many to list in full."""
        return self is NoticeKind.FLAGGED_OBSERVER


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


@dataclass(frozen=True)
class Notice:
    kind: NoticeKind
    message: str
    subject: str | None = None
    """The name of the observer whom the notice is about."""
    drawings: tuple[int, ...] = ()
    """The ids of the drawings that the message names."""

    def to_json(self) -> dict[str, str]:
        """The notice as it is stored and printed. Kind and subject form one label, such as "flagged observer Ann"."""
        label = " ".join(part for part in (self.kind.value, self.subject) if part)
        return {"kind": label, "message": self.message}

    @classmethod
    def from_json(cls, stored: dict[str, str]) -> "Notice":
        label, message = stored["kind"], stored["message"]
        for kind in NoticeKind:
            if label == kind.value:
                return cls(kind, message)
            if kind.is_per_observer and label.startswith(f"{kind.value} "):
                return cls(kind, message, label.removeprefix(f"{kind.value} "))
        return cls(NoticeKind.UNKNOWN, message, label)
