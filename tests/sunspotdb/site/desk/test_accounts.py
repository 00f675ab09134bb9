import re
import zipfile

import psycopg
import pytest
from werkzeug.exceptions import TooManyRequests

from store import roles
from sunspotdb.site import attempts
from tests.support import PASSWORD


def sign_in(visitor, name="Dana", password=PASSWORD, address="/sign-in"):
    return visitor.post(address, data={"name": name, "password": password})


def is_in(visitor):
    return visitor.get("/desk/").status_code == 200


def test_an_invitation_works_once_and_for_a_week(db, site):
    visitor, path = site(db), db.json("accounts", "invite", "<Dana>", "--role", "digitiser")["path"]
    assert "Welcome, &lt;Dana&gt;" in visitor.get(path).text
    assert visitor.post(path, data={"password": "short"}).status_code == 400
    accepted = visitor.post(path, data={"password": PASSWORD})
    assert "HttpOnly" in accepted.headers["Set-Cookie"] and "SameSite=Lax" in accepted.headers["Set-Cookie"]
    assert is_in(visitor) and visitor.get("/desk/").headers["Cache-Control"] == "no-store"
    assert site(db).post(path, data={"password": "another phrase"}).status_code == 404
    assert [(row["name"], row["has_password"]) for row in db.json("accounts", "list")] == [("<Dana>", True)]

    late = db.json("accounts", "invite", "Eve", "--role", "researcher")["path"]
    assert db.one("SELECT expires_at - now() BETWEEN '6.9 days' AND '7 days' FROM desk.invitations")
    db.rows("UPDATE desk.invitations SET expires_at = now()")
    assert visitor.get(late).status_code == visitor.post(late, data={"password": PASSWORD}).status_code == 404


@pytest.mark.parametrize("call", [("remove", "dana"), ("invite", "DANA")])
def test_a_removal_or_a_reset_ends_sign_ins_at_once(db, signed_in, call):
    visitor = signed_in(db)
    db.ok("accounts", *call)
    assert not is_in(visitor)
    assert sign_in(visitor).status_code == 403


def test_signing_out_ends_the_session_itself(db, signed_in):
    visitor = signed_in(db)
    token = visitor.get_cookie("sunspotdb_session").value
    visitor.post("/sign-out")
    visitor.set_cookie("sunspotdb_session", token)
    assert not is_in(visitor)


def test_signing_in_tells_nothing_of_names_and_is_limited(db, signed_in, site):
    signed_in(db)
    visitor = site(db)
    tries = {
        name: [sign_in(visitor, name, "a guess") for _ in range(attempts.FOR_A_NAME + 1)] for name in ("Dana", "\0")
    }
    told = {name: [(answer.status_code, answer.text) for answer in answers] for name, answers in tries.items()}
    assert told["Dana"] == told["\0"]
    assert [code for code, _ in told["Dana"]] == [403] * attempts.FOR_A_NAME + [429]
    assert sign_in(visitor).status_code == 429


def test_tries_are_limited_for_an_address_and_then_forgotten():
    now = 0
    limit = attempts.Attempts(lambda: now)

    def try_once(name, address):
        with limit.one(name, address):
            return True

    assert all(try_once(str(number), "here") for number in range(attempts.FOR_AN_ADDRESS))
    with pytest.raises(TooManyRequests):
        try_once("another", "here")
    assert try_once("another", "there")
    now = attempts.WINDOW + 1
    assert try_once("another", "here")


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/observers", "/observers"), ("//example.org", "/desk/"), ("/\\example.org", "/desk/")]
)
def test_signing_in_leads_only_to_this_site(db, signed_in, site, wanted, reached):
    signed_in(db)
    assert sign_in(site(db), address=f"/sign-in?next={wanted}").location == reached


def test_a_researcher_only_queries(db, signed_in, site):
    visitor = signed_in(db, role="researcher")
    assert visitor.get("/desk/").status_code == 403
    assert visitor.get("/sql?q=SELECT 41 %2B 1&format=csv").text.split() == ["?column?", "42"]
    assert visitor.get("/sql?q=TABLE desk.accounts").status_code == 400
    assert site(db).get("/sql?q=SELECT 1").status_code == 403


def test_accounts_survive_a_restore_and_tokens_are_stored_nowhere(db, new_client, signed_in, site):
    token = signed_in(db).get_cookie("sunspotdb_session").value
    assert token.encode() not in db.one("SELECT token_hash FROM desk.sessions")
    db.ok("db", "backup", db.folder / "all.zip")
    with zipfile.ZipFile(db.folder / "all.zip") as backup:
        assert "desk.sessions" not in backup.namelist()
        assert re.search(rb"\$argon2id\$", backup.read("desk.accounts"))
    restored = new_client()
    restored.ok("db", "restore", db.folder / "all.zip")
    visitor = site(restored)
    sign_in(visitor)
    assert is_in(visitor)
    restored.ok("accounts", "invite", "Eve", "--role", "researcher")


@pytest.mark.parametrize("role", ["researcher", "digitiser"])
def test_no_other_login_reads_accounts_but_it_can_still_back_up(db, new_client, role):
    name = f"{role}_{db.database.name}"
    with db.database.transaction() as connection:
        roles.add_login(connection, name, role, PASSWORD, 60)
    owner, db.url = db.url, db.database.url(login={"user": name, "password": PASSWORD})
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        db.rows("TABLE desk.accounts")
    assert "no accounts" in db.ok("db", "backup", db.folder / "theirs.zip").err
    new_client().ok("db", "restore", db.folder / "theirs.zip")
    db.url = owner
    db.ok("db", "remove-user", name)
