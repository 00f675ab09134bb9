import gzip
import os
import pickle

import pytest

from tests.etl import samples
from tests.etl.samples import usaf_row
from tests.support import counts

DETAIL = "observer, day::text, time::text, quality, groups, spots"


def load(db, content, *options, name="no-hint"):
    return db.json("import", db.write(content, name), *options)


def test_kanzelhoehe_has_one_drawing_a_day(db):
    load(db, samples.KANZELHOEHE)
    assert db.drawings(f"{DETAIL}, quality_written")[0] == (
        "27 (Kanzelhöhe)",
        "2001-03-04",
        "09:00:00",
        4.5,
        3,
        15,
        "1.5",
    )
    later = samples.KANZELHOEHE.replace("  27;", "  19;").replace(";", ",")
    assert counts(load(db, later)) == (0, 1, 1, 0)
    assert counts(load(db, samples.KANZELHOEHE + "\n")) == (0, 2, 0, 0)
    assert db.drawings("observer") == [("19 (Kanzelhöhe)",), ("4 (Kanzelhöhe)",)]


def test_aavso_grades_are_mapped_and_kept(db):
    load(db, samples.AAVSO)
    assert db.drawings("observer, day::text, quality, quality_written, spots") == [
        ("QQA (AAVSO)", "2001-03-04", 5, "E", 15),
        ("QQB (AAVSO)", "2001-03-05", 2, "P", 0),
    ]


def test_slunce_takes_its_facts_from_column_20_and_its_station_from_the_folder(db):
    month = samples.slunce({1: "9;5;1;4;2;3;15;45", 11: "10;30;2;3;0;0;0;0", 12: "8;0;0;3;0;1;1;11"})
    assert counts(load(db, samples.zipped({"Úpice/2001/200103.csv": month}))) == (2, 0, 0, 1)
    assert db.drawings(f"{DETAIL}, station, instrument, second_quality") == [
        ("Dvořák Jiří", "2001-03-01", "09:05:00", 4, 3, 15, "Úpice", "R 63 840 20 Projekce", 2),
        ("Vaněk", "2001-03-11", "10:30:00", 3, 0, 0, "Úpice", "R 63 840 20 Projekce", None),
    ]


def test_hdf(db):
    load(db, samples.hdf())
    assert db.drawings(DETAIL) == [
        ("Dvořák", "2001-03-04", "10:30:00", 3, 3, 15),
        ("Vaněk", "2001-03-05", None, None, 0, 0),
    ]


def test_an_hdf_that_names_any_other_callable_is_refused_without_running_it(db):
    class Visitor:
        def __reduce__(self):
            return os.mkdir, (str(db.folder / "it ran"),)

    assert "mkdir, and was refused" in db.refused("import", db.write(samples.hdf(pickle.dumps(Visitor()))))
    assert not (db.folder / "it ran").exists()


def test_usaf_rows_are_assembled_and_each_oddity_is_reported(db):
    rows = [
        *(usaf_row(3), usaf_row(4, "S10W10", quality="2"), usaf_row(0, "S20W20"), usaf_row(3)),
        usaf_row("", quality=" ", station="MWIL", day="991231", time="2460"),
        usaf_row(1, time="0900")[:40] + usaf_row(1)[41:],
        "\x1a",
    ]
    assert counts(load(db, "".join(rows))) == (2, 0, 0, 1)
    assert db.drawings(DETAIL) == [
        ("MWIL (USAF)", "1999-12-31", None, None, 1, None),
        ("LEAR (USAF)", "2001-03-04", "01:30:00", 3, 3, None),
    ]
    kinds = {1: "mixed quality", 3: "group without spots", 4: "repeated row", 5: "bad time", 6: "misshapen row"}
    assert dict(db.rows("SELECT line, kind FROM findings")) == kinds


def test_usaf_rows_are_united_across_imports_and_parted_by_an_undo(db):
    first, second = usaf_row(3) + usaf_row(2, "N30E30"), usaf_row(4, "S10W10")
    load(db, first, name="2001.txt")
    assert counts(load(db, second, name="2002.txt")) == (0, 0, 1, 0)
    assert counts(load(db, first, name="2001.txt")) == (0, 1, 0, 0)
    assert db.drawings("groups, spots") == [(3, 9)]
    db.ok("undo", 1)
    assert db.drawings("groups, spots, source, line") == [(1, 4, "2002.txt", 1)]
    db.ok("undo", 2)
    assert db.drawings() == []


def test_a_mended_usaf_row_replaces_the_old_one_for_good(db):
    old = usaf_row(3) + usaf_row(0, "N30E30")
    load(db, old)
    load(db, usaf_row(3) + usaf_row(5, "N30E30"))
    load(db, old)
    assert db.drawings("groups, spots") == [(2, 8)]


@pytest.mark.parametrize("order", [1, -1])
def test_the_group_archive_gets_its_names_before_or_after(db, order):
    for content in (samples.GROUP_ARCHIVE, samples.GROUP_OBSERVERS)[::order]:
        load(db, content)
    assert db.drawings() == [("FIRST, A., TOWN", "1610-12-18", 2, None), ("2 (group archive)", "1610-12-19", 0, None)]
    assert counts(load(db, "Year Month Day Station Observer Groups\n1610 12 18 1 1 2\n1610 12 20 1 1 -1\n")) == (
        0,
        1,
        0,
        0,
    )
    db.ok("undo", 2 if order == 1 else 1)
    assert db.drawings()[0][0] == "1 (group archive)"


def test_reference_series_are_revised_and_stay_apart_from_drawings(db):
    assert counts(load(db, samples.SILSO)) == (2, 0, 0, 0)
    assert counts(load(db, "2001  3 04 2001.171  100   9.5   12  \n2001  3 06 2001.177   11   1.0    9 *\n")) == (
        0,
        1,
        1,
        0,
    )
    assert counts(load(db, samples.SILSO)) == (0, 2, 0, 0)
    load(db, "DATE,F10.7_ADJ,F10.7_DATA_TYPE\n2001-03-04,150.5,OBS\n2041-01-01,70,PRM\n")
    load(db, "2001.5; 170.4; 12.5; 4000;1\n")
    load(db, "Datum;Hodnota\n4.3.2001;7,5\n", name="mine.csv")
    assert db.rows("SELECT reference, day::text, value, provisional FROM reference_series ORDER BY 1, 2") == [
        ("f10.7", "2001-03-04", 150.5, False),
        ("mine", "2001-03-04", 7.5, False),
        ("silso", "2001-03-04", 100, False),
        ("silso", "2001-03-06", 11, True),
        ("silso-yearly", "2001-01-01", 170.4, False),
    ]
    assert db.drawings() == []


def test_a_log_without_an_observer_is_not_taken_for_a_series(db):
    log = db.write("date,groups\n2001-03-04,3\n")
    assert "Whose observations are these?" in db.refused("import", log)
    db.ok("import", log, "--observer", "Me")
    assert db.drawings() == [("Me", "2001-03-04", 3, None)]


def test_folders_zips_and_gzips(db):
    db.write(gzip.compress(samples.AAVSO.encode()), "in/deep/a.csv.gz")
    db.write(samples.zipped({"k.csv": samples.KANZELHOEHE, "__MACOSX/._k.csv": b"\0"}), "in/b.zip")
    db.write(b"\0", "in/Thumbs.db")
    assert counts(db.json("import", db.folder / "in")) == (4, 0, 0, 0)
    assert db.rows("SELECT source FROM imports ORDER BY 1") == [("in/b.zip/k.csv",), ("in/deep/a.csv.gz",)]


def test_an_unfamiliar_layout_through_a_mapping_file(db):
    mapping = db.write(
        'name_pattern = "{observer}_{year}-{month}"\nquality_scale = "3..1"\n'
        '[columns]\nday = "Tag"\ngroups = "GN+GS"\nspots = "4+5"\nquality = "Luft"\n',
        "mapping.toml",
    )
    load(db, "Tag;GN;GS;FN;FS;Luft\n4;1;2;5;10;1\n", "--mapping", mapping, name="Huber_2001-03.csv")
    load(db, "Ann,4.3.2001,2\n", *("--column", "observer=1", "--column", "date=2", "--column", "groups=3"))
    assert db.drawings(DETAIL) == [("Ann", "2001-03-04", None, None, 2, None), ("Huber", "2001-03-04", None, 5, 3, 15)]
    assert db.run("import", mapping, "--mapping", db.write("colour = 'red'", "bad.toml")).code == 2
