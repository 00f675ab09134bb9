"""Set the drawings as they are read today against what their files said before."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import pandas as pd
from sqlalchemy import Connection

from etl import origins
from etl.content import CheckedDrawings, Identity
from etl.edits import pairing
from etl.edits.rereads import EXAMPLES, RereadFile, StoredFile
from etl.edits.settling import Settled, Settlement
from etl.findings import Finding, Kind, fields_of, quarantined, with_fingerprints
from etl.loading import ledger, quarantine, records, repeats, replaying, single_groups, statements
from etl.loading.copies import Entry, Place
from etl.loading.frames import INCOMING
from etl.loading.replaying import Voice
from store.rows import Rows
from store.tables import archive

_NAMED = {"observer": archive.observers, "station": archive.stations, "instrument": archive.instruments}


@dataclass(frozen=True)
class _File:
    import_id: int
    identity: Identity
    rows: pd.DataFrame
    """`INCOMING`, with the import as `origin_id`."""
    faults: list[Finding]
    """The rows that fail a check today."""
    earlier_faults: dict[Entry, bool]
    """Those that did before, and whether each has been resolved."""
    sets: single_groups.Sets


def revise(
    connection: Connection,
    change_id: int,
    read: list[tuple[StoredFile, CheckedDrawings]],
    without_drawings: Collection[int],
    outcomes: Mapping[int, RereadFile],
) -> None:
    files = [_checked_today(connection, stored, checked) for stored, checked in read]
    import_ids = [*(file.import_id for file in files), *without_drawings]
    settlement = Settlement(connection, statements.touched_by(connection, import_ids))
    said = _with_persons(connection, settlement.said)
    former = said[(said.voice == Voice.FILE) & said.position.isin(import_ids)]
    former = former.assign(origin_id=former.position, sheet=former.sheet.fillna(""))
    no_rows = INCOMING.of(pd.DataFrame()).assign(origin_id=0.0)
    today = pd.concat([no_rows, *(file.rows for file in files)], ignore_index=True)

    known, before = _known(today, former, _with_persons(connection, settlement.current))
    known = _with_stations_from_folders(known, before, [stored for stored, _ in read])
    newcomers = pairing.Newcomers(connection, known[pairing.moves(known, before)])
    unknown = dict(iter(today.drop(index=known.index).groupby("origin_id")))
    placed = [_place(file, unknown[file.import_id], newcomers) for file in files if file.import_id in unknown]
    held = pd.concat([known, *placed]).drop_duplicates(["origin_id", "drawing_id"])

    as_before = known.index[~replaying.differ(known, before).any(axis=1)]
    corrected = said.drawing_id[(said.voice == Voice.PERSON) & (said.withdrawn == 0)]
    gone = former[~_pairs(former).isin(_pairs(held)) & ~former.drawing_id.isin(corrected)]
    restated = pd.concat([held.drop(index=as_before, errors="ignore").assign(held=True), gone.assign(held=False)])
    statements.note(connection, change_id, restated)
    _store_groups(connection, change_id, files, restated)
    _tell(connection, settlement.settle(change_id, restated.drawing_id), restated, outcomes)
    released = [each for file in files for each in _requarantine(connection, change_id, file, outcomes[file.import_id])]
    quarantine.resolve(connection, change_id, [entry.fingerprint for entry in released])


def _checked_today(connection: Connection, stored: StoredFile, checked: CheckedDrawings) -> _File:
    sets = single_groups.sets(checked)
    rows, _ = ledger.incoming(connection, sets.drawings)
    distinct = repeats.settle(rows.assign(assembled=checked.identity is Identity.REPORT), checked.identity)
    frame = INCOMING.of(distinct.rows.to_frame()).assign(origin_id=float(stored.import_id))
    faults = [finding for finding in (*checked.findings, *distinct.findings) if finding.fields]
    earlier_faults = quarantine.of_import(connection, stored.import_id)
    return _File(stored.import_id, checked.identity, frame, faults, earlier_faults, sets)


def _store_groups(connection: Connection, change_id: int, files: list[_File], restated: pd.DataFrame) -> None:
    with_groups = restated.loc[restated.held & restated.group_set.notna(), ["row", "drawing_id", "origin_id"]]
    sets = {file.import_id: file.sets for file in files}
    by_file = with_groups.astype("int64").groupby("origin_id")
    parts = [part for _, rows in by_file for part in sets[rows.origin_id.iloc[0]].of(Rows.of(rows))]
    single_groups.store(connection, change_id, parts)


def _with_persons(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(person_id=ledger.persons(connection, rows.observer_id.to_numpy()))


def _pairs(rows: pd.DataFrame) -> pd.Series:
    return rows.origin_id.astype("int64") * 2**31 + rows.drawing_id.astype("int64")


def _known(today: pd.DataFrame, former: pd.DataFrame, current: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that their file held before, with their `drawing_id`; and under the same labels, what it said then."""
    labels = pairing.with_their_former(today, former)
    before = former.loc[labels].set_axis(labels.index)
    known = today.loc[labels.index].assign(drawing_id=before.drawing_id)
    merging = pairing.onto_others(known[pairing.moves(known, before)], current)
    return known.drop(index=merging), before.drop(index=merging)


def _with_stations_from_folders(known: pd.DataFrame, before: pd.DataFrame, files: list[StoredFile]) -> pd.DataFrame:
    """Where the folders were not kept, the station that they gave is."""
    lacking = [file.import_id for file in files if file.folders is None and file.format == origins.STATION_IN_FOLDERS]
    return known.assign(station_id=known.station_id.mask(known.origin_id.isin(lacking), before.station_id))


def _place(file: _File, rows: pd.DataFrame, newcomers: pairing.Newcomers) -> pd.DataFrame:
    """Find or make the drawings of rows that the file did not hold. Those that cannot be used join its faults."""
    earlier = {entry.place: entry for entry in file.earlier_faults}
    free = pd.Series(True, index=rows.index)
    for label, row in rows[rows.line.isin([line for _, line in earlier])].to_dict("index").items():
        if (entry := earlier.get((row["sheet"], row["line"]))) is None:
            continue
        if file.earlier_faults[entry]:  # A person has mended or dismissed it.
            free[label] = False
        elif entry.fault and entry.fault.has_a_rival and fields_of(row) == entry.fields:
            free[label] = False
            file.faults.append(quarantined(row, entry.fault, "The row is read as before."))
    rows = rows[free]
    rows = rows.assign(drawing_id=newcomers.place(rows, file.identity))
    unplaced = rows[rows.drawing_id.isna()].to_dict("records")
    file.faults.extend(quarantined(row, Kind.AMBIGUOUS_DRAWING, repeats.AMBIGUOUS) for row in unplaced)
    return rows.dropna(subset="drawing_id")


def _requarantine(connection: Connection, change_id: int, file: _File, outcome: RereadFile) -> list[Entry]:
    """Hold the rows that now fail a check, and return the waiting ones that no longer do."""
    faults = {quarantine.entry_of(finding).place: finding for finding in with_fingerprints(file.faults)}
    released = [entry for entry, resolved in file.earlier_faults.items() if not resolved and entry.place not in faults]
    told = [f"{_at(entry.place)} ({entry.told()}) leaves the quarantine" for entry in released[:EXAMPLES]]
    outcome.count("released", len(released), told)

    known = {entry.place for entry in file.earlier_faults}
    new = {place: finding for place, finding in faults.items() if place not in known}
    # Set apart, since an equal row that some other file or reading had may count as resolved.
    own = [replace(f, fingerprint=quarantine.set_apart(f.fingerprint or "", str(change_id))) for f in new.values()]
    records.store_findings(connection, change_id, own, origin_id=file.import_id)
    told = [f"{_at(place)} is quarantined: {finding.message}" for place, finding in list(new.items())[:EXAMPLES]]
    outcome.count("quarantined", len(new), told)
    return released


def _at(place: Place) -> str:
    return f"sheet {place[0]}, line {place[1]}" if place[0] else f"line {place[1]}"


def _tell(connection: Connection, settled: Settled, restated: pd.DataFrame, outcomes: Mapping[int, RereadFile]) -> None:
    """Each difference is told of the first file that has it."""
    file_of = restated.sort_values("origin_id").drop_duplicates("drawing_id").set_index("drawing_id").origin_id
    names = {role: ledger.names_in(connection, table) for role, table in _NAMED.items()}

    def fields(rows: pd.DataFrame) -> list[dict[str, str]]:
        named = rows.assign(**{role: rows[f"{role}_id"].map(names[role]) for role in names})
        return [fields_of(row) for row in named.to_dict("records")]

    for kind in ("added", "revised", "removed"):
        rows = getattr(settled, kind)
        for import_id, of_the_file in rows.groupby(file_of.reindex(rows.index)):
            first = of_the_file.head(EXAMPLES)
            before = fields(settled.former.loc[first.index] if kind == "revised" else first)
            examples = [_told(kind, *each) for each in zip(first.index, before, fields(first), strict=True)]
            outcomes[import_id].count(kind, len(of_the_file), examples)


def _told(kind: str, drawing_id: float, was: dict[str, str], now: dict[str, str]) -> str:
    drawing = f"drawing {drawing_id:.0f} ({Entry(('', 0), was).told()})"
    differing = [name for name in was | now if was.get(name) != now.get(name)]
    changes = [f"{name} {was.get(name, 'unknown')} to {now.get(name, 'unknown')}" for name in differing]
    return f"{drawing}: {', '.join(changes)}" if changes else f"{drawing} is {kind}"
