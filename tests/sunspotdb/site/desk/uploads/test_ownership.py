"""Imports belong to an account, and not to its name."""

import runpy
from pathlib import Path

from tests.sunspotdb.site.accounts.test_accounts import sign_in
from tests.sunspotdb.site.desk.test_guards import inputs
from tests.sunspotdb.site.desk.uploads.test_uploads import HEAD, send, take
from tests.support import zipped

VERSIONS = Path(__file__).parents[5] / "alembic/versions"
OWNED = "SELECT import_id, name FROM desk.owned_imports JOIN desk.accounts USING (account_id) ORDER BY 1"


def log(observer):
    """With a row that waits to be mended."""
    return f"{HEAD}{observer},2020-03-01,2,9\n{observer},2020-03-02,3,2\n"


def owns(visitor, import_id):
    signs = {
        f'/desk/imports/{import_id}"' in visitor.get("/desk/imports").text,
        "Undo this import" in visitor.get(f"/desk/imports/{import_id}").text,
        "Undo this delivery" in visitor.get(f"/desk/deliveries/{import_id}").text,
        visitor.get(f"/desk/imports/{import_id}/undo").status_code != 403,
        visitor.get(f"/desk/deliveries/{import_id}/undo").status_code != 403,
        "<article" in visitor.get(f"/desk/mend?mine=1&import={import_id}").text,
    }
    [agreed] = signs
    return agreed


def test_a_name_gives_nothing_of_the_keepers_or_of_a_removed_account(db, signed_in, new_client, site):
    first = signed_in(db, "tester")
    db.run("import", db.write(log("Ann"), "keepers.csv"))
    take(first, send(first, log("Bob")))
    assert db.rows("SELECT DISTINCT author FROM imports") == [("tester",)]
    assert (owns(first, 1), owns(first, 2)) == (False, True)
    assert first.post("/desk/imports/1/undo").status_code == 403

    db.ok("db", "backup", db.folder / "all.zip")
    restored = new_client()
    restored.ok("db", "restore", db.folder / "all.zip")
    again = site(restored)
    sign_in(again, "tester")
    assert owns(again, 2)

    restored.ok("accounts", "remove", "tester")
    restored.rows("ALTER TABLE desk.accounts ALTER account_id RESTART")  # As a restore can give a number anew.
    namesake = signed_in(restored, "tester")
    assert not owns(namesake, 2)
    address = send(namesake, log("Bob").replace("2,9", "2,8"))
    namesake.post(f"{address}/reading", data={"replace": "on"})
    assert "somebody else imported the earlier copy" in namesake.get(address).text


def test_the_migration_gives_accounts_only_what_is_surely_theirs(db, signed_in):
    dana, namesake = signed_in(db), signed_in(db, "tester")
    db.run("import", db.write(log("Ann"), "log.csv"))
    db.run("import", db.write(zipped({"a.csv": log("Bob")}), "keepers.zip"))
    take(namesake, send(namesake, log("Cy")))
    take(dana, send(dana, log("Di")))
    take(dana, send(dana, zipped({"a.csv": log("Ed")}), "danas.zip"))
    month = "/desk/month/2020-04?observer=Cy"
    grid = inputs(namesake.get(month))
    typed = [next(name for name in grid if count in name and "was" not in name) for count in ("groups", "spots")]
    namesake.post(month, data=grid | dict.fromkeys(typed, "1"))
    owned = db.rows(OWNED)
    assert owned == [(3, "tester"), (4, "Dana"), (5, "Dana"), (6, "tester")]

    [file] = [path for path in VERSIONS.glob("*.py") if "FIND_EARLIER_OWNERS" in path.read_text()]
    migration = runpy.run_path(file)
    db.rows("DELETE FROM desk.owned_imports")
    db.rows(migration["FIND_EARLIER_OWNERS"])
    assert db.rows(OWNED) == owned
