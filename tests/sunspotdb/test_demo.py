import re


def test_the_demo_comes_close_to_the_truth_apart_from_the_users_data(db, tmp_path):
    said = db.ok("demo", "--out", tmp_path / "demo").out
    assert "SIMULATED" in said
    assert float(re.search(r"r = ([\d.]+)", said)[1]) > 0.97
    assert re.search(r"demo/database'? .* serve --public-sql\n$", said)
    assert re.search(r"Added the sheets in .*sheets\. The page of 2019-\d\d-\d\d shows", said)
    assert db.drawings() == []
    report = (tmp_path / "demo/releases/1.0/report/index.html").read_text()
    for shown in ("Simulated Sunspot Network", "Cycle from 2016", "North against south", "Butterfly diagram"):
        assert shown in report


def test_the_demo_leaves_a_strange_folder_alone(db):
    db.write("precious", "mine/drawings/keep.csv")
    assert "did not make" in db.refused("demo", "--out", db.folder / "mine")
    assert (db.folder / "mine/drawings/keep.csv").exists()
