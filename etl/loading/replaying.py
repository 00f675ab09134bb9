"""Work out a drawing's values from all that files and people said of it, in their order.

A file's value counts unless it was said before: that is how an old file never brings back what was superseded.
A person's value always counts. Leave one import out, and the result is what the others would have made without it.
"""

from enum import IntEnum

import numpy as np
import pandas as pd

from etl.loading import details
from store.tables.archive import DRAWING_VALUES

COUNTS = ["groups", "spots"]
# Columns that only describe another, and change with it.
_CARRIED = {"groups": ["assembled"], "quality": ["quality_written"]}
COMPARED = [name for name in DRAWING_VALUES if not any(name in carried for carried in _CARRIED.values())]
_UNITS = [COUNTS, *([name] for name in COMPARED if name not in COUNTS + details.COLUMNS)]
PROVENANCE = ["origin_id", "sheet", "line"]


class Voice(IntEnum):
    FILE = 0
    OVERRULED = 1
    """The drawing just before a person's change. The row after it is that change."""
    PERSON = 2


def replay(said: pd.DataFrame) -> pd.DataFrame:
    """By `drawing_id`, each drawing that a file holds. `said` is in order, as `statements.of_drawings` gives it."""
    said = said[said.drawing_id.isin(said.drawing_id[said.voice == Voice.FILE])]
    disputed = said.drawing_id.duplicated(keep=False)
    plain = said[~disputed].set_index("drawing_id")[[*DRAWING_VALUES, *PROVENANCE]].assign(withdrawn=0.0)
    return pd.concat([plain, _settled(said[disputed])]).sort_index() if disputed.any() else plain


def differ(one: pd.DataFrame, other: pd.DataFrame, columns: list[str] = COMPARED) -> pd.DataFrame:
    """Cell by cell, for frames of one index. Two unknown values are equal."""
    return (one[columns] != other[columns]) & (one[columns].notna() | other[columns].notna())


def with_carried(column: str) -> list[str]:
    return [column, *_CARRIED.get(column, [])]


def is_impossible(drawings: pd.DataFrame) -> pd.Series:
    return (drawings.spots < drawings.groups) | ((drawings.groups == 0) & (drawings.spots > 0))


def overruled_only(said: pd.DataFrame) -> pd.DataFrame:
    """Without the values that a person's change merely left standing, and so never vouched for."""
    changed = _changed_by_people(said)
    said = said.copy()
    for unit in _UNITS + [detail.columns for detail in details.DETAILS]:
        touched = changed[unit].any(axis=1)
        said.loc[(said.voice != Voice.FILE) & ~touched & ~touched.shift(-1, fill_value=False), unit] = np.nan
    return said


def _changed_by_people(said: pd.DataFrame) -> pd.DataFrame:
    return differ(said, said[COMPARED].shift()).mul(said.voice == Voice.PERSON, axis=0)


def _settled(said: pd.DataFrame) -> pd.DataFrame:
    changed, said = _changed_by_people(said), overruled_only(said)
    from_file = said.voice == Voice.FILE
    drawings = pd.DataFrame(index=pd.Index(said.drawing_id.unique(), name="drawing_id"))

    def last(counting: pd.Series, columns: list[str]) -> pd.DataFrame:
        rows = said.loc[counting, ["drawing_id", *columns]].drop_duplicates("drawing_id", keep="last")
        return rows.set_index("drawing_id").reindex(drawings.index)

    counted = pd.Series(False, index=said.index)
    for unit in _UNITS:
        news = from_file & ~_said_before(said, unit)
        # A drawing assembled from its groups has no count of spots as soon as one group has none.
        whole = (said.assembled == 1) & (unit is COUNTS)
        for column in unit:
            given = from_file & said[column].notna()
            first_given = given & ~said.drawing_id.where(given).duplicated()
            counting = (news & (given | whole)) | changed[column]
            counting |= first_given & ~said.drawing_id.isin(said.drawing_id[counting])
            drawings[with_carried(column)] = last(counting, with_carried(column))
            counted |= counting & from_file
        if unit is COUNTS:  # Groups from one side and spots from another may not fit. The last word then has both.
            last_word = last(news | changed[COUNTS].any(axis=1), COUNTS)
            drawings[COUNTS] = drawings[COUNTS].mask(is_impossible(drawings), last_word, axis=0)

    recounts = from_file & ~_said_before(said, COUNTS)
    for detail in details.DETAILS:
        given = from_file & said[detail.columns[0]].notna()
        news = given & (recounts | ~_said_before(said, detail.columns))
        fitting = _fitting(said, detail, drawings[detail.total], recounts | changed[detail.total])
        counting = (news | changed[detail.columns].any(axis=1)) & fitting
        drawings[detail.columns] = last(counting, detail.columns)
        counted |= counting & from_file
    drawings = drawings.assign(**details.fitted(drawings, drawings))
    drawings[PROVENANCE] = last(counted & said.line.notna(), PROVENANCE)
    drawings["withdrawn"] = last(said.voice == Voice.PERSON, ["withdrawn"]).withdrawn.fillna(0)
    return drawings


def _fitting(said: pd.DataFrame, detail: details.Detail, totals: pd.Series, recounts: pd.Series) -> pd.Series:
    """Whether a row's detail is of its drawing's final total, and no other total has counted since."""
    total = said.drawing_id.map(totals)
    own_total = said.groups if detail is details.GROUP_SET else said[detail.columns].sum(axis=1)
    other = recounts & said[detail.total].notna() & (said[detail.total] != total)
    overtaken = other.iloc[::-1].groupby(said.drawing_id).cummax().reindex(said.index)
    return ((own_total == total) | said[detail.columns[0]].isna()) & ~overtaken


def _said_before(said: pd.DataFrame, unit: list[str]) -> pd.Series:
    """Whether an earlier row has all that this one gives of the unit."""
    known = said[unit].notna()
    before = pd.Series(False, index=said.index)
    for pattern in known.drop_duplicates().to_numpy():
        given = [name for name, is_known in zip(unit, pattern, strict=True) if is_known]
        before |= (known == pattern).all(axis=1) & (said.duplicated(["drawing_id", *given]) if given else True)
    return before
