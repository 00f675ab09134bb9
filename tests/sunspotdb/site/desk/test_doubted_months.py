"""A month in doubt at the desk."""

from tests.etl.loading.test_witness import KIND, ann_is_a_month_off, anns, in_doubt
from tests.sunspotdb.site.desk.test_mending import send, waiting

GRID = "/desk/month/2019-05?observer=Ann"


def test_it_is_one_entry_that_is_moved_taken_back_and_confirmed(prepared, signed_in):
    db = prepared(ann_is_a_month_off)
    desk, before = signed_in(db), anns(db)
    page = desk.get("/desk/mend?import=2")
    assert waiting(desk, "?import=2") == ["whole_month"]
    assert "Others, April 2019" in page.text
    assert "--move-to" not in page.text
    assert "/desk/mend/month/" in desk.get(f"/desk/mend/doubt/{before[3][0]}").location

    assert "is no month" in send(desk, page, "move", to="April").text
    moved = desk.get(send(desk, page, "move").location)
    assert "Moved 30 drawings of Ann from May 2019 to April 2019." in moved.text
    assert waiting(desk, "?import=2") == []
    assert "changed meanwhile" in send(desk, page, "move").text

    assert "Move the month" in desk.get("/desk/month/2019-04/settle?observer=Ann").text
    assert "Take the move back" in desk.get("/desk/month/2019-04?observer=Ann").text
    assert desk.post("/desk/month/2019-04/take-back?observer=Ann", data={"move": 3}).status_code == 303
    assert (anns(db), in_doubt(db)) == (before, [("Ann", KIND, 30)])
    assert "Confirmed 30 drawings" in desk.get(send(desk, GRID, "confirm").location).text
    assert (anns(db), waiting(desk, "?import=2")) == (before, [])
