"""A table's seeing, and the scale that it is on."""

import re

from etl.errors import Answer
from etl.notation import seeing
from etl.notation.majority import most
from etl.notation.seeing import QualityScale
from etl.notation.values import is_blank, is_fill, number_or_none
from etl.readers.any_table.context import Table
from etl.readers.any_table.roles import NONE
from etl.reading import Role
from etl.wording.reading.cells import Seeing


def cells_and_scale(table: Table) -> tuple[list[str], str]:
    """The seeing's cells and their scale.

    A column in arcseconds, or often off its scale, is left unread with a warning.
    """
    columns = table.columns
    if Role.QUALITY not in columns:
        return [], ""
    position = columns.positions[Role.QUALITY][0]
    if re.search(r'(?i)arc ?sec|″|\("\)', columns.title(position)) and not table.options.quality_scale:
        del columns.positions[Role.QUALITY]
        columns.warn(Seeing.IN_SECONDS(column=columns.name(position)))
        return [], ""
    written = [cell for cell in columns.sample(position) if not is_blank(cell) and not is_fill(cell) and cell != "99"]
    scale = table.options.quality_scale or _declared_scale(table, position, written)
    off = [cell for cell in written if not _is_on(QualityScale.parse(scale), cell)]
    like_a_wider_scale = all(0 < (number_or_none(cell) or 0) <= 10 for cell in off) and 5 * len(off) >= len(written)
    if off and len(off) < len(written) and (like_a_wider_scale or (len(off) > 1 and 10 * len(off) >= len(written))):
        del columns.positions[Role.QUALITY]
        told = {"n": len(off), "total": len(written), "written": off[0][:20], "scale": QualityScale.parse(scale).said}
        columns.warn(Seeing.OFF_ITS_SCALE(column=columns.name(position), **told))
        return [], ""
    return columns[Role.QUALITY], scale


def _declared_scale(table: Table, position: int, written: list[str]) -> str:
    """The scale that the title or a legend gives, or that Roman numerals or the letters EGFP show.

    Asks where several fit.
    """
    legends = [table.columns.title(position), *(f.text for f in table.columns.block.facts if f.role is Role.QUALITY)]
    legend = next((legend for legend in legends if seeing.scales_in(legend)), "")
    if most(map(seeing.roman, written)) and not seeing.names_an_end(legend):
        table.columns.warn(Seeing.ANTONIADI(column=table.columns.name(position)))
        return seeing.ANTONIADI
    scales = seeing.scales_in(legend)
    fitting = [scale for scale in scales if all(_is_on(QualityScale.parse(scale), cell) for cell in written)] or scales
    if len(fitting) > 1 and written:
        answers = [Answer(QualityScale.parse(scale).said, {"quality_scale": scale}) for scale in fitting]
        answers.append(Answer(Seeing.LEAVE_UNKNOWN(), {"columns": {Role.QUALITY: NONE}}))
        raise table.columns.ask(Seeing.WHICH_SCALE(legend=legend[:80]), answers, asks_for=["quality_scale"])
    letters = {cell.upper() for cell in written}
    return fitting[0] if fitting else seeing.LETTERS if len(letters) > 1 and letters <= set("EGFP") else ""


def _is_on(scale: QualityScale, cell: str) -> bool:
    try:
        scale.quality(cell)
    except ValueError:
        return False
    return True
