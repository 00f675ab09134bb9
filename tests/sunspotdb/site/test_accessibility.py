import os
from pathlib import Path

import pytest

from etl.pictures import simulated
from sunspotdb.site.context import SESSION_COOKIE

PUBLIC = [
    *("/", "/charts", "/month/{day:%Y-%m}", "/year/{day:%Y}", "/day/{day}", "/about", "/sign-in", "/no-such-page"),
    *("/observers", "/observers/1", "/observers/1/{day:%Y}", "/releases", "/releases/latest"),
    *("/releases/latest/files/", "/questions", "/questions/{question}", "/dictionary", "/hapi", "/sql?q=SELECT+1"),
]
DESK = [
    "/desk/",
    "/desk/uploads",
    "/desk/month/{day:%Y-%m}?observer=Simulated+observer+01",
    "/desk/sheets/",
    "/desk/sheets/1/measure",
    "/desk/mend",
    "/desk/imports",
]
KEEPER = ["/keeper", "/keeper/releases", "/keeper/settings", "/keeper/accounts", "/keeper/observers"]
RULES_OF_COLOUR = ["color-contrast", "link-in-text-block"]
SERIOUS_FAULTS = """async (options) => {
    const { violations } = await axe.run(document, { ...options, resultTypes: ["violations"], preload: false });
    const serious = violations.filter((found) => ["serious", "critical"].includes(found.impact));
    return serious.map((found) => `${found.help}: ${found.nodes[0].html.slice(0, 120)}`);
}"""


@pytest.fixture
def axe():
    """The script of axe-core, from the npm package of that name."""
    if not (path := os.environ.get("SUNSPOTDB_TEST_AXE")):
        reason = "SUNSPOTDB_TEST_AXE does not name axe-core's axe.min.js"
        (pytest.fail if os.environ.get("SUNSPOTDB_REQUIRE_SHARED") else pytest.skip)(reason)
    return Path(path).read_text()


def test_axe_finds_nothing_serious_in_light_or_dark(axe, released, served, signed_in, page):
    site, keeper = served(released), signed_in(released, role="keeper")
    day = released.one("SELECT max(day) - 400 FROM daily")
    sheet = released.write(simulated.sheet(day, size=240).jpeg, f"{day}.jpg")
    released.ok("scans", "add", sheet, "--observer", "Simulated observer 01")
    question = keeper.get("/questions").text.partition('href="/questions/')[2].partition('"')[0]
    page.context.add_cookies([{"name": SESSION_COOKIE, "value": keeper.get_cookie(SESSION_COOKIE).value, "url": site}])
    page.add_init_script(axe)
    # Most of the time would go into Plotly, and to a screen reader a chart is one picture, whatever is drawn in it.
    protocol = page.context.new_cdp_session(page)
    protocol.send("Network.enable")
    protocol.send("Network.setBlockedURLs", {"urls": ["*plotly*"]})
    faults = []
    for pattern in PUBLIC + DESK + KEEPER:
        address = pattern.format(day=day, question=question)
        assert page.goto(site + address).status == (404 if address == "/no-such-page" else 200), address
        page.wait_for_function("() => !document.querySelector('.chart:not([role])')")
        for scheme, options in ("light", {}), ("dark", {"runOnly": RULES_OF_COLOUR}):
            page.emulate_media(color_scheme=scheme)
            faults += [f"{address}, {scheme}: {fault}" for fault in page.evaluate(SERIOUS_FAULTS, options)]
        page.emulate_media(color_scheme="light")
    assert not faults, "\n".join(faults)

    page.evaluate("document.querySelector('h1').style.color = '#eee'")
    assert "contrast" in page.evaluate(SERIOUS_FAULTS, {"runOnly": RULES_OF_COLOUR})[0]
