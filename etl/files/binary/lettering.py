"""What a font says that the letters do not: a number is struck out, or a digit is a raised footnote mark."""

from collections.abc import Iterable
from dataclasses import dataclass

from etl import cell_marks

_RAISED = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Font:
    struck: bool = False
    raised: bool = False
    lowered: bool = False

    def shown(self, text: str) -> str:
        """The text in characters that keep what the font says: a raised 1 becomes ¹."""
        if self.raised or self.lowered:
            text = text.translate(_RAISED if self.raised else _LOWERED)
        return cell_marks.struck(text) if self.struck else text


PLAIN = Font()


def of_runs(runs: Iterable[tuple[str, Font]]) -> str | None:
    """The text of a cell that is written in several fonts. None if they change nothing."""
    pieces = [(text, font.shown(text)) for text, font in runs]
    return "".join(shown for _, shown in pieces) if any(text != shown for text, shown in pieces) else None
