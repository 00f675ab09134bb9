import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        (pytest.fail if os.environ.get("SUNSPOTDB_REQUIRE_SHARED") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as launched:
        yield launched


@pytest.fixture
def page(browser):
    """A phone's browser. Its `faults` are the errors, and whatever it asked of another machine."""
    opened = browser.new_page(viewport={"width": 380, "height": 800})
    opened.faults = []
    opened.on("console", lambda message: message.type == "error" and opened.faults.append(message.text))
    opened.on("pageerror", lambda error: opened.faults.append(error))
    opened.on(
        "request",
        lambda request: (
            request.url.startswith(("file:", "data:", "http://127.0.0.1:")) or opened.faults.append(request.url)
        ),
    )
    yield opened
    for context in browser.contexts:
        context.close()
