import re
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from store import roles
from sunspotdb.site.accounts import password_tries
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


def test_wrong_passwords_slow_strangers_down_and_lock_nobody_out(db, signed_in):
    dana, delays = signed_in(db), []
    dana.application.config["ATTEMPTS"] = password_tries.Attempts(lambda: sum(delays), delays.append)
    stranger = dana.application.test_client()
    stranger.set_cookie("sunspotdb_device", "forged")
    answers = [sign_in(stranger, name, "a guess") for name in ("Dana", "\0") * (password_tries.BURST // 2 + 1)]
    assert len({(answer.status_code, answer.text) for answer in answers}) == 1  # Nothing tells which name exists.
    assert (answers[0].status_code, delays) == (403, [password_tries.GAP] * 2)

    dana.post("/sign-out")
    assert sign_in(dana).status_code == 303
    path = db.json("accounts", "invite", "Eve", "--role", "digitiser")["path"]
    eve = dana.application.test_client()
    assert eve.post(path, data={"password": PASSWORD}).status_code == 303
    assert len(delays) == 2
    assert (sign_in(eve, "Dana", "a guess").status_code, len(delays)) == (403, 3)  # Known, but not as Dana's.
    assert (sign_in(dana.application.test_client()).status_code, len(delays)) == (303, 4)


def test_a_full_queue_keeps_places_for_other_addresses_and_for_those_who_wait(db, signed_in):
    dana, now, asleep, awake = signed_in(db), 0, threading.Semaphore(0), threading.Event()

    def sleep(_seconds):
        if threading.current_thread() is not threading.main_thread():
            asleep.release()
            awake.wait()

    limit = dana.application.config["ATTEMPTS"] = password_tries.Attempts(lambda: now, sleep)
    for _ in range(password_tries.BURST):
        limit.await_turn("127.0.0.1", "")
    with ThreadPoolExecutor(password_tries.PLACES) as flood:
        try:
            for _ in range(password_tries.PLACES):
                flood.submit(limit.await_turn, "127.0.0.1", "")
                assert asleep.acquire(timeout=30)
            assert sign_in(dana).status_code == 303
            new_device = dana.application.test_client()
            assert [sign_in(new_device).status_code for _ in range(2)] == [429, 429]
            now += password_tries.COME_BACK_AFTER
            ticket = new_device.get_cookie("sunspotdb_ticket").value
            assert sign_in(new_device).status_code == 303
            for used_or_forged in (ticket, "0_ab", "ž"):
                with pytest.raises(password_tries.CrowdedError):
                    limit.await_turn("127.0.0.1", used_or_forged)
            limit.await_turn("another address", "")
        finally:
            awake.set()


def test_a_known_browser_cannot_guess_fast_and_hashes_take_turns(monkeypatch):
    monkeypatch.setattr(password_tries, "_HASHING_PATIENCE", 0)
    limit = password_tries.Attempts(lambda: 0)
    assert [limit.admit_known("dana") for _ in range(password_tries.BURST + 1)] == [True] * password_tries.BURST + [
        False
    ]
    with limit.hashing(is_known=False), limit.hashing(is_known=True):
        for is_known in (False, True):
            with pytest.raises(password_tries.CrowdedError), limit.hashing(is_known=is_known):
                pass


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
