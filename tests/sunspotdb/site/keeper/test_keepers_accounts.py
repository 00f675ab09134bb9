import re

from store.accounts import acts
from sunspotdb.site.accounts import password_tries
from sunspotdb.site.keeper import records
from sunspotdb.site.keeper.accounts import AccountActs
from tests.support import PASSWORD


def link(page):
    return re.search(r'id="link">(http://localhost/invitation/[\w-]+)<', page.text)[1]


def address(db, name):
    return f"/keeper/accounts/{db.one('SELECT account_id FROM desk.accounts WHERE name = %s', name)}"


def test_a_keeper_invites_resets_and_removes(db, site, signed_in):
    ann, dana = signed_in(db, "Ann", "keeper"), site(db)
    first = link(ann.post("/keeper/accounts", data={"name": "Dana", "role": "digitiser"}))
    assert dana.post(f"{first}?next=/keeper", data={"password": PASSWORD}).location == "/desk/"
    assert ann.post("/keeper/accounts", data={"name": "dana", "role": "keeper"}).status_code == 400
    danas = address(db, "Dana")
    assert all("signed out everywhere" in ann.get(f"{danas}/{act}").text for act in ("reset", "remove"))
    assert (dana.get("/desk/").status_code, dana.get("/keeper/accounts").status_code) == (200, 403)

    second = link(ann.post(f"{danas}/reset"))
    assert dana.get("/desk/").status_code == 302
    dana.post(second, data={"password": PASSWORD})
    ann.post(f"{danas}/role", data={"role": "researcher"})
    assert dana.get("/desk/").status_code == 403
    ann.post(f"{danas}/remove")
    assert [each["name"] for each in db.json("accounts", "list")] == ["Ann"]
    assert ann.get(f"{danas}/remove").status_code == 404
    assert re.findall('<p>(.*)<br><span class="note">Ann,', ann.get("/keeper/acts").text) == [
        "Removed the account Dana.",
        "Made Dana a researcher.",
        "Reset the password of Dana.",
        "Invited Dana as a digitiser.",
    ]


def test_the_last_keeper_who_can_sign_in_stays(db, site, signed_in):
    ann = signed_in(db, "Ann", "keeper")
    invitation = link(ann.post("/keeper/accounts", data={"name": "Bert", "role": "keeper"}))
    anns = address(db, "Ann")
    assert "Remove the account</button>" not in ann.get(f"{anns}/remove").text
    for act in ("reset", "remove", "role"):
        refused = ann.post(f"{anns}/{act}", data={"role": "digitiser"})
        assert refused.status_code == 409 and "the only keeper" in refused.text
    assert site(db).post(invitation, data={"password": PASSWORD}).location == "/keeper"
    assert ann.post(f"{anns}/role", data={"role": "digitiser"}).location == "/"
    assert ann.get("/keeper/accounts").status_code == 403
    db.ok("accounts", "role", "ann", "keeper")
    assert ann.get("/keeper/accounts").status_code == 200


def test_accents_may_be_left_out_where_one_account_fits(db, site, signed_in):
    visitor = site(db)

    def signs_in_as(typed):
        if visitor.post("/sign-in", data={"name": typed, "password": PASSWORD}).status_code == 303:
            return db.one(
                "SELECT name FROM desk.sessions JOIN desk.accounts USING (account_id) ORDER BY expires_at DESC"
            )
        return None

    signed_in(db, "Dvořák"), signed_in(db, "Michał")
    assert [signs_in_as(typed) for typed in ("dvorak", "MICHAL", "dvora")] == ["Dvořák", "Michał", None]
    signed_in(db, "Dvorák")
    assert [signs_in_as(typed) for typed in ("dvorak", "dvořák", "dvorák")] == [None, "Dvořák", "Dvorák"]


def test_all_spellings_of_a_name_share_its_tries(db, signed_in):
    known, waits = signed_in(db, "Dvořák"), []
    known.application.config["ATTEMPTS"] = password_tries.Attempts(clock=lambda: 0, sleep=waits.append)
    for marks in range(2 * password_tries.BURST + 1):
        known.post("/sign-in", data={"name": "Dvor" + "\N{COMBINING CARON}" * marks + "ak", "password": "a guess"})
    assert waits == [password_tries.GAP]


def test_everybodys_deliveries_and_the_acts_come_in_pages(db, signed_in, monkeypatch):
    monkeypatch.setattr(records, "_PAGE", 2)
    ann = signed_in(db, "Ann", "keeper")
    for name in "ABC":
        db.load(f"{name},2020-03-01,,,1,5", name=f"{name}.csv")
        with db.database.transaction() as connection:
            acts.record(connection, AccountActs.RESET(name=name))

    def pages(path, entry):
        first = ann.get(path).text
        second = ann.get(re.search('rel="next" href="(.*?)"', first)[1]).text
        assert 'rel="next"' not in second
        return re.findall(entry, first), re.findall(entry, second)

    assert (
        pages("/keeper/acts", r"password of (\w)") == pages("/keeper/deliveries", r"(\w)\.csv") == (["C", "B"], ["A"])
    )
    undo = re.search('href="(.*?)">Undo…', ann.get("/keeper/deliveries").text)[1]
    ann.post(undo, data={"outcome": re.search('name="outcome" value="(.*?)"', ann.get(undo).text)[1]})
    assert [observer for observer, *_ in db.drawings()] == ["A", "B"]
    assert "Undone or replaced" in ann.get("/keeper/deliveries").text
