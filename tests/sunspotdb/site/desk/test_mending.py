"""Mending, a drawing's page and one's imports, through the forms as a browser would send them."""

import html
import re

import pytest

from compositor import holds
from compositor.numerics.notices import Notice, NoticeKind
from store import accounts, settings
from store.accounts import ownership
from tests.etl import samples
from tests.support import HEADER, small_network

QUIET = [f"Bob,2020-02-{day:02},,,1,5" for day in range(1, 6)]
SLIP, BAD_ROW, BAD_TIME = "Ann,2020-02-03,,,1,1500", "Ann,2020-02-02,,,3,2", "Ann,2020-02-04,27:99,,1,6"


def send(desk, page, action=None, **typed):
    """Fill in the page's first form that has a reason."""
    text = desk.get(page).text if isinstance(page, str) else page.text
    forms = re.findall(r'<form method="post" action="([^"]*)">(.*?)</form>', text, re.DOTALL)
    address, form = next(found for found in forms if 'name="reason"' in found[1])
    given = {name: html.unescape(value) for name, value in re.findall(r'<input[^>]* name="(\w+)" value="(.*?)"', form)}
    return desk.post(html.unescape(address), data=given | {"reason": "looked again", "action": action or ""} | typed)


def waiting(desk, query=""):
    return re.findall(r'<article class="waiting (\w+)"', desk.get(f"/desk/mend{query}").text)


def load(db, *rows, author="Dana", **options):
    """As the account of that name, if there is one."""
    found = db.rows(f"SELECT account_id, name, role FROM desk.accounts WHERE name = '{author}'")
    with ownership.acting_as(accounts.Account(*found[0])) if found else settings.acting_as(author):
        db.load(*rows, **options)


@pytest.fixture
def desk(db, signed_in):
    load(db, *QUIET, name="bob.csv", author="Eve")
    return signed_in(db)


def anns(db):
    return db.rows("SELECT day::text, groups, spots FROM drawings WHERE observer = 'Ann' ORDER BY day")


@pytest.mark.parametrize(
    ("row", "need", "action", "typed", "afterwards"),
    [
        (BAD_ROW, "row", "mend", {"groups": "1"}, [("2020-02-02", 1, 2)]),
        (BAD_ROW, "row", "dismiss", {}, []),
        (SLIP, "doubt", "mend", {"spots": "6"}, [("2020-02-03", 1, 6)]),
        (SLIP, "doubt", "confirm", {}, [("2020-02-03", 1, 1500)]),
        (SLIP, "doubt", "withdraw", {}, []),
        (BAD_TIME, "warning", "mend", {"time": "7:09", "spots": "7"}, [("2020-02-04", 1, 7)]),
        (BAD_TIME, "warning", "dismiss", {}, [("2020-02-04", 1, 6)]),
    ],
)
def test_what_is_dealt_with_leaves_the_list(db, desk, row, need, action, typed, afterwards):
    load(db, row)
    assert waiting(desk) == [need]
    page = desk.get("/desk/mend")
    assert re.findall("<code>(.*?)</code>", re.search(r'<tr class="this">.*?</tr>', page.text)[0]) == row.split(",")
    assert re.search(r"Bob</td>(<td[^>]*>1 / 5</td>){3}", page.text)
    assert send(desk, page, action, **typed).status_code == 303
    assert (waiting(desk), anns(db)) == ([], afterwards)
    assert db.rows("SELECT DISTINCT author, reason FROM changes WHERE change_id > 2") == [("Dana", "looked again")]
    assert "no longer waits" in send(desk, page, action, **typed).text


def test_a_refusal_keeps_what_was_typed(db, desk):
    load(db, BAD_ROW)
    for typed, said in [({"groups": "<b>"}, "&lt;b&gt;"), ({"groups": "1", "reason": " "}, "Give a reason")]:
        refused = send(desk, "/desk/mend", "mend", **typed)
        assert refused.status_code == 422
        assert said in refused.text
        assert f'name="groups" value="{html.escape(typed["groups"])}"' in refused.text
    assert send(desk, refused, "mend").status_code == 303
    assert anns(db) == [("2020-02-02", 1, 2)]


def test_a_changed_value_is_not_lost_to_the_wrong_button(db, desk):
    load(db, SLIP)
    assert send(desk, "/desk/mend", "confirm", spots="15").status_code == 422
    assert waiting(desk) == ["doubt"]


def test_the_list_is_paged_with_ones_own_first(db, desk):
    load(db, BAD_TIME)
    load(db, *(f"Cy,2020-03-{day:02},,,3,2" for day in range(1, 23)), name="cy.csv", author="Eve")
    assert waiting(desk) == ["warning", *["row"] * 19]
    assert waiting(desk, "?page=2") == waiting(desk, "?page=99") == ["row"] * 3
    assert waiting(desk, "?mine=1") == waiting(desk, "?kind=warning") == waiting(desk, "?import=2") == ["warning"]


def test_what_holds_a_release_is_said_and_comes_first(db, desk):
    load(db, BAD_ROW)
    load(db, SLIP, name="slip.csv", author="Eve")
    assert waiting(desk) == ["row", "doubt"]
    slip = db.one("SELECT drawing_id FROM drawings WHERE spots = 1500")
    fault = Notice(NoticeKind.DRAWING_IN_DOUBT, "A day leaps.", drawings=(slip,))
    with db.database.transaction() as connection:
        holds.record(connection, [fault], 3)
    assert waiting(desk) == ["doubt", "row"]
    page = desk.get("/desk/mend").text
    assert re.search(rf'A day leaps.\s*<a href="/desk/drawings/{slip}">Ann, 2020-02-03<', page)
    assert page.count("Holds the release") == 1


def test_lines_are_shown_as_their_import_read_them(db, desk):
    db.run("import", db.write(f"{HEADER}\r\n\r\nŘehoř,2020-02-02,,,3,2\r\n".encode("cp852")), "--encoding", "cp852")
    book = samples.xlsx([HEADER.split(","), ["Cy", "2020-02-01", "", "", 1, 4], ["Cy", "2020-02-02", "", "", 77, 2]])
    db.run("import", db.write(book, "cy.xlsx"))
    marked = re.findall(r'<tr class="this"><td>3</td>(.*?)</tr>', desk.get("/desk/mend").text)
    assert "<code>77</code>" in marked[0]
    assert '<td data-title="observer"><code>Řehoř</code>' in marked[1]
    assert '<td data-title="groups"><code>3</code>' in marked[1]


def test_a_runs_slips_wait_until_changed_or_confirmed(db, signed_in, monkeypatch):
    table = small_network().table()[HEADER.split(",")]
    active = table.index[table.groups.between(3, 5)][::150]
    table.loc[active, ["groups", "spots"]] += [25, 300]
    monkeypatch.setattr(
        "etl.loading.doubts.slips.find", lambda *_: []
    )  # Else they would be listed as the import's doubts.
    db.ok("import", db.write(table.to_csv(index=False)))
    db.ok("release", "--run", db.json("compose", "--method", "continuous")["run_id"])
    desk = signed_in(db)

    def slips():
        return [int(n) for n in re.findall(r'action="/desk/mend/slip/(\d+)', desk.get("/desk/mend?kind=slip").text)]

    first, second, third, *rest = slips()
    assert [row["drawing_id"] for row in db.json("slips")][: len(rest) + 3] == [first, second, third, *rest]
    assert "It expected about" in desk.get(f"/desk/mend/slip/{first}").text
    assert send(desk, f"/desk/mend/slip/{first}", "confirm").status_code == 303
    db.ok("confirm", second, "--reason", "right")
    send(desk, f"/desk/mend/slip/{third}", "mend", groups="2", spots="21")
    assert slips()[: len(rest)] == rest
    assert "not in doubt" in db.refused("confirm", first, "--reason", "again")
    assert "version 1.0" in desk.get("/desk/imports/1").text


def test_a_drawing_is_corrected_withdrawn_and_brought_back(db, desk):
    assert "/desk/drawings?day=2020-02-01" in desk.get("/day/2020-02-01").text
    for action, typed in [("correct", {"spots": "6"}), ("withdraw", {}), ("correct", {})]:
        assert send(desk, "/desk/drawings/1", action, **typed).status_code == 303
        assert desk.get("/desk/drawings?day=2020-02-01").text.count('"/desk/drawings/1"') == 1
    history = db.rows("SELECT author, spots, withdrawn FROM drawing_history WHERE drawing_id = 1 ORDER BY revision")
    assert history == [("Eve", 5, False), ("Dana", 6, False), ("Dana", 6, True), ("Dana", 6, False)]
    assert "Withdrawal by Dana" in desk.get("/desk/drawings/1").text


def test_a_change_made_meanwhile_is_not_overwritten(db, desk):
    page = desk.get("/desk/drawings/1")
    db.ok("correct", 1, "--groups", 2, "--reason", "meanwhile")
    refused = send(desk, page, "correct", spots="7")
    assert "changed meanwhile" in refused.text
    assert db.rows("SELECT groups, spots FROM drawings WHERE drawing_id = 1") == [(2, 5)]
    send(desk, refused, "correct")
    assert db.rows("SELECT groups, spots FROM drawings WHERE drawing_id = 1") == [(2, 7)]


def test_an_import_stands_against_the_others(db, desk):
    load(db, "Ann,2020-02-01,,,2,10", "Cy,2020-03-01,,,1,")
    listing = desk.get("/desk/imports").text
    assert "log.csv" in listing
    assert "bob.csv" not in listing
    assert "Nobody else" in desk.get("/desk/imports/2").text
    ann = db.one("SELECT observer_id FROM core.observers WHERE name = 'Ann'")
    assert "Ann counted 2.00 times" in desk.get(f"/desk/imports/2?observer={ann}&month=never").text


def test_a_file_sent_again_has_its_month_too(db, desk):
    load(db, *QUIET[:2], name="again.csv")
    assert "Bob, February 2020" in desk.get("/desk/imports/2").text


def test_an_undone_import_leaves_the_list(db, desk):
    load(db, BAD_ROW, SLIP, BAD_TIME)
    assert waiting(desk) == ["row", "doubt", "warning"]
    send(desk, "/desk/imports/2/undo")
    assert waiting(desk) == []


def test_a_reference_series_has_no_month(db, desk):
    load(db, "2020-02-01,70", "2020-02-02,71", header="date,value", options=("--series", "flux"))
    assert "2 values of the reference series flux" in desk.get("/desk/imports/2").text
    assert send(desk, "/desk/imports/2/undo").status_code == 303


def test_an_undo_does_only_what_was_shown(db, desk):
    load(db, "Ann,2020-02-01,,,1,4", "Ann,2020-02-02,,,1,6")
    page = desk.get("/desk/imports/2/undo")
    assert "<dt>Removed</dt><dd>2</dd>" in page.text
    assert db.one("SELECT max(change_id) FROM changes") == 2
    load(db, "Ann,2020-02-01,,,1,4", name="again.csv", author="Eve")
    again = send(desk, page)
    assert (again.status_code, len(anns(db))) == (409, 2)
    assert "<dt>Removed</dt><dd>1</dd>" in again.text
    assert [send(desk, again).status_code for _ in range(2)] == [303, 303]
    assert anns(db) == [("2020-02-01", 1, 4)]
    assert db.rows("SELECT author FROM changes WHERE kind = 'undo'") == [("Dana",)]
    assert "was undone" in desk.get("/desk/imports/2").text


def test_only_ones_own_import_can_be_undone(desk):
    assert "Undo this" not in desk.get("/desk/imports/1").text
    assert desk.get("/desk/imports/1/undo").status_code == desk.post("/desk/imports/1/undo").status_code == 403


def test_what_does_not_exist_is_not_found(desk):
    for number in (0, 99, 2**31, 10**30):
        for path in (f"drawings/{number}", f"imports/{number}/undo", f"mend/row/{number}", f"mend/slip/{number}"):
            assert desk.get(f"/desk/{path}").status_code == 404
            assert desk.post(f"/desk/{path}", data={"reason": "x", "revision": "1"}).status_code == 404
    for path in ("imports/99", "drawings?day=2020-02-30", f"mend?page={10**30}", "mend?import=x", "imports?before=-1"):
        assert desk.get(f"/desk/{path}").status_code == 404
