import os
import re
from pathlib import Path

from tests.support import COMMAND, HEADER, PASSWORD, wait_for


def month_of_counts(month):
    counts = [(day, 2 + day % 4, 12 + day * 7 % 19) for day in range(1, 29)]
    rows = [
        f"{observer},2020-{month:02}-{day:02},,,{groups},{spots + more}"
        for more, observer in enumerate(["Anna", "Bert", "Cleo"])
        for day, groups, spots in counts
    ]
    return "\n".join([HEADER, *rows, ""])


def a_network_from_nothing(page, invitation, look=lambda step: None):
    """`look` is called at each step, for whoever wants to see the pages."""

    def press(name):
        starting = re.compile(f"^{name}")
        with page.expect_navigation():
            page.get_by_role("button", name=starting).or_(page.get_by_role("link", name=starting)).first.click()
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), name
        look(name)

    def see(words):
        page.get_by_text(words).first.wait_for()

    def accept(link):
        page.goto(link)
        page.get_by_label("Choose a password").fill(PASSWORD)
        press("Accept and sign in")

    def send(name, counts):
        page.goto(f"{site}/desk/uploads")
        page.get_by_label("Files").set_input_files({"name": name, "mimeType": "text/csv", "buffer": counts.encode()})
        press("Preview")
        press("Import")

    site = invitation.partition("/invitation/")[0]
    accept(invitation)
    page.get_by_label("The network's name").fill("Hill Sun Watchers")
    page.get_by_label("Contact").fill("keeper@example.org")
    page.get_by_label("Monthly").check()
    page.get_by_label("Time zone").fill("Europe/Prague")
    press("Set up the network")
    assert page.title() == "What needs attention · Hill Sun Watchers"

    press("Accounts")
    page.get_by_label("Name").fill("Dana")
    press("Invite")
    link, as_keeper = page.locator("#link").inner_text(), page.context.cookies()
    accept(link)
    as_dana = page.context.cookies()
    send("march.csv", month_of_counts(3))

    page.context.add_cookies(as_keeper)
    page.goto(f"{site}/keeper")
    press("Look at the next release")
    press("Release$")
    see("Released 1.0")

    page.context.add_cookies(as_dana)
    send("april.csv", month_of_counts(4) + "Anna,2020-04-29,,,3,1500\n")
    page.context.add_cookies(as_keeper)
    page.goto(f"{site}/keeper")
    press("Look at the next release")
    see("The release is held")
    press("Attention")
    press("Anna, 2020-04-29")
    page.get_by_label("Spots", exact=True).fill("15")
    page.get_by_label("Reason").fill("two noughts too many")
    press("Correct")
    press("Keeper")
    press("Look at the next release")
    press("Release$")
    see("Released 1.1")

    press("Backups")
    press("Make a backup now")
    return page.get_by_role("row", name="On request").get_by_role("cell").last.inner_text()


def test_a_network_is_run_with_one_command_and_a_browser(db, spawn, page):
    started = spawn("start", "--port", 0, command=COMMAND)
    invitation = wait_for(lambda: re.search(r"http://\S+/invitation/\S+", started.log.read_text()))[0]
    backup = a_network_from_nothing(page, invitation)
    assert page.faults == []
    started.terminate()
    assert started.wait() == 0

    db.ok("db", "restore", Path(os.environ["SUNSPOTDB_HOME"], "backups", backup))
    db.ok("verify", "1.1")
    assert db.json("citation")["publisher"] == db.json("network")["name"] == "Hill Sun Watchers"
    assert dict(db.rows("SELECT name, role FROM desk.accounts")) == {"keeper": "keeper", "Dana": "digitiser"}
    assert db.rows("SELECT author FROM changes ORDER BY change_id") == [("Dana",), ("Dana",), ("keeper",)]
    assert db.one("SELECT spots FROM drawings WHERE day = '2020-04-29'") == 15
