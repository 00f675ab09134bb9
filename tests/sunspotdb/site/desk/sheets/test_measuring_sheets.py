import re
from datetime import date
from html import unescape

import pytest
from PIL import Image

from etl.geometry.sheet import Orientation
from etl.pictures import simulated
from tests.sunspotdb.site.desk.uploads.test_uploads import words

GROUPS = [(20, -40, 3), (-12, 15, 9), (9, 50, 1)]
MIRRORED = Orientation("celestial", mirrored=True)
PLACES = "SELECT round(latitude), round(central_meridian_distance), spots FROM sunspot_groups WHERE observer = '{}' ORDER BY 2"


def sheet(day, orientation=MIRRORED, size=300):
    """The same groups, which turn with the Sun, at 09:00 on a day of October 2020."""
    groups = [(latitude, distance + 13.2 * (day - 1), spots) for latitude, distance, spots in GROUPS]
    return simulated.sheet(date(2020, 10, day), 540, groups, orientation, seed=day, size=size)


def marked(day, **fields):
    """The form with that day's disc and groups."""
    _, disc, marks = sheet(day)
    x, y = map(list, zip(*marks, strict=True))
    rows = {"key": [1, 2, 3], "x": x, "y": y, "spots": [3, 9, 1], "group_class": ["c", "", "Hsx"]}
    return vars(disc) | rows | {"top": "celestial", "mirrored": "yes", "token": "0"} | fields


def _add_sheets(client):
    """Scans 1 and 2 are Anna's and have typed counts. Her 3 has none, her 4 no date, and her 5 no disc."""
    names = {1: "2020-10-01_09-00", 2: "2020-10-02_09-00", 3: "2020-10-03_09-00", 4: "cover"}
    paths = [client.write(sheet(day).jpeg, f"{name}.jpg") for day, name in names.items()]
    Image.new("L", (300, 300), "white").save(blank := client.folder / "2020-10-05.png")
    client.ok("scans", "add", *paths, blank, "--observer", "Anna")
    client.ok("month", "Anna", "2020-10", "1@9:00=3,13", "2@9:00=3,13")


@pytest.fixture
def db(prepared):
    return prepared(_add_sheets)


def values(page, name):
    return [unescape(value) for value in re.findall(rf'name="{name}" value="([^"]+)"', page.text)]


def chosen(page):
    return dict(re.findall(r'name="(\w+)" value="(\w+)" checked', page.text))


def test_the_first_sheet_assumes_no_orientation_and_the_next_starts_like_it(db, signed_in):
    dana = signed_in(db)
    first = dana.get("/desk/sheets/measure", follow_redirects=True)
    assert first.request.path == "/desk/sheets/1/measure" and chosen(first) == {}
    refused = dana.post(first.request.path, data=marked(1, mirrored=""))
    assert refused.status_code == 422 and "on which side west is" in words(refused)

    second = dana.post(first.request.path, data=marked(1), follow_redirects=True)
    assert db.rows(PLACES.format("Anna")) == GROUPS
    assert second.request.path == "/desk/sheets/2/measure" and "Groups marked: 3" in words(second)
    assert chosen(second) == {"top": "celestial", "mirrored": "yes"} and values(second, "x") == []
    assert "No other sheet" in words(dana.post(second.request.path, data=marked(2), follow_redirects=True))
    assert values(dana.get(first.request.path), "group_class") == ["C", "Hsx"]
    assert "has no date" in words(dana.get("/desk/sheets/4/measure"))


def test_a_refusal_or_a_question_stores_nothing_and_keeps_all_that_was_entered(db, signed_in):
    dana, address = signed_in(db), "/desk/sheets/1/measure"
    for fields, told in [
        ({"spots": [3, "<b>", 1]}, "Group 2 needs a whole number"),
        ({"x": [1, 2, 3]}, "outside the disc"),
        ({"radius": "nan"}, "Set the disc first"),
        ({"tool": "rim", "rim": "50 150"}, "Set the disc first"),
        ({"spots": [3, 8, 1]}, "Which is right?"),
    ]:
        form = marked(1, **fields)
        page = dana.post(address, data=form)
        assert page.status_code == 422 and told in words(page) and "<b>" not in page.text
        assert values(page, "spots") == [str(spots) for spots in form["spots"]]
        assert [float(x) for x in values(page, "x")] == form["x"]
    for damaged in ({"x": [1]}, {"y": [1, 2, "inf"]}):
        assert dana.post(address, data=marked(1, **damaged)).status_code == 400
    unmarked = marked(3, key=[], x=[], y=[], spots=[], group_class=[])
    assert "Save it as a spotless Sun" in words(dana.post("/desk/sheets/3/measure", data=unmarked))
    assert db.one("SELECT count(*) FROM changes WHERE author = 'Dana'") == 0

    dana.post(address, data=marked(1, spots=[3, 8, 1], answer="marks"))
    dana.post("/desk/sheets/2/measure", data=marked(2, spots=[3, 8, 1], answer="typed"))
    dana.post("/desk/sheets/3/measure", data=unmarked | {"answer": "spotless"})
    assert db.rows("SELECT groups, spots FROM drawings ORDER BY day") == [(3, 12), (3, 13), (0, 0)]

    stale = dana.post(address, data=marked(1, spots=[4, 7, 1]))
    assert "measured this sheet meanwhile" in words(stale) and values(stale, "token") == ["0"]
    dana.post(address, data=marked(1, spots=[4, 7, 1], replace=values(stale, "replace")))
    assert values(dana.get(address), "spots") == ["4", "7", "1"]


def test_witnesses_wait_for_the_counts_and_their_doubt_must_be_settled(db, signed_in):
    lines = [
        f"Bert,2020-10-01,09:00,{n},{group[0]},{group[1]},{group[2]},{2770 + n}" for n, group in enumerate(GROUPS, 1)
    ]
    db.ok("import", db.write("\n".join(["observer,date,time,group,latitude,cmd,spots,region", *lines]), "bert.csv"))
    dana, address = signed_in(db), "/desk/sheets/1/measure"

    def preview(day, **fields):
        return dana.post(f"/desk/sheets/{day}/measure/preview", data=marked(day, **fields)).text

    assert preview(1, witnesses="on").count('class="witness"') == 3 and "2772" in preview(1, witnesses="on")
    assert "2772" not in preview(1) + preview(3, witnesses="on")
    assert '"mirrored": "yes"' in preview(1, mirrored="no") and "far better" not in preview(1)
    doubted = dana.post(address, data=marked(1, mirrored="no"))
    assert doubted.status_code == 422 and db.rows(PLACES.format("Anna")) == []
    assert dana.post(address, data=marked(1, mirrored="no", checked=values(doubted, "checked"))).status_code == 303


def test_a_missing_disc_is_told_and_three_points_set_it_unless_they_lie_on_a_line(db, signed_in):
    dana, address = signed_in(db), "/desk/sheets/5/measure/preview"
    blank = words(dana.get("/desk/sheets/5/measure"))
    assert "No disc was found" in blank and "point 1 of 3" in blank
    assert "point 3 of 3" in words(dana.post(address, data={"tool": "rim", "rim": "50 150 150 50"}))
    found = dana.post(address, data={"tool": "rim", "rim": "50 150 150 50 250 150"}).text
    assert '"centre_x": "150", "centre_y": "150", "radius": "100", "rim": "", "tool": "group"' in found
    for poor in ("1 1 2 2 3 3", "1 1 100 100 200 201"):
        assert "give no disc" in words(dana.post(address, data={"tool": "rim", "rim": poor}))


@pytest.mark.parametrize(
    ("twin", "drawings"), [("11:00", [("11:00", 3, 13)]), ("second", [("09:00", 3, 13), ("11:00", 2, 5)])]
)
def test_a_sheet_beside_a_sheetless_drawing_is_that_one_or_a_second(db, signed_in, twin, drawings):
    db.ok("month", "Anna", "2020-10", "3@11:00=2,5")
    dana, address = signed_in(db), "/desk/sheets/3/measure"
    asked = dana.post(address, data=marked(3))
    assert asked.status_code == 422 and values(asked, "twin") == ["11:00", "second"]

    answered = dana.post(address, data=marked(3, twin=twin))
    if twin != "second":
        assert "Which is right?" in words(answered)
        dana.post(address, data=marked(3, twin=values(answered, "twin"), answer="marks"))
    of_the_day = "SELECT left(time::text, 5), groups, spots FROM drawings WHERE day = '2020-10-03' ORDER BY 1"
    assert db.rows(of_the_day) == drawings


def test_another_mirror_than_on_the_last_sheet_is_told_before_the_next_comes(db, signed_in):
    dana = signed_in(db)
    dana.post("/desk/sheets/1/measure", data=marked(1))
    told = dana.post("/desk/sheets/2/measure", data=marked(2, mirrored="no"))
    assert "with the other mirror" in words(told) and "/desk/sheets/measure?saved=2" in told.text
    assert len(db.rows(PLACES.format("Anna"))) == 6
