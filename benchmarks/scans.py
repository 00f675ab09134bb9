"""Adding and typing, with 2,000 simulated sheets stored, and one more of 50 MB."""

import io
import os
import shutil
import statistics
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

from benchmarks.busy_desk import signed_in
from benchmarks.harness import Bench, Figure, bench
from benchmarks.site import served
from etl import pictures
from etl.files.document import Document
from etl.files.sources import Source
from etl.importing import Delivery
from etl.options import ImportOptions
from etl.pictures import Page, simulated
from etl.scans import adding
from etl.scans.decoded import Decoded
from sunspotdb.site.context import SESSION_COOKIE

STORED, ADDED, TYPED = 2000, 20, 15
LARGEST = 50_000_000
WIDTH = 2480  # A4 at 300 dots an inch.
FIRST_DAY = date(2000, 1, 1)
GROUPS = [(12, -30, 5), (-18, 20, 9)]
READING_TIME = 1000  # Milliseconds that a person looks at a sheet, while the next is fetched.
# The browser's own record of when the picture of another sheet came on the screen. It keeps one for marked elements.
_WATCH = """() => {
    const picture = () => document.querySelector(".sheet-view img"), before = picture().src;
    const marking = new MutationObserver(() => picture().setAttribute("elementtiming", "sheet"));
    marking.observe(document.body, { childList: true });
    window.whenShown = new Promise((resolve) => {
        new PerformanceObserver((paints) => {
            const sheet = paints.getEntries().find((paint) => paint.element === picture() && paint.url !== before);
            if (sheet) resolve(performance.timeOrigin + sheet.renderTime);
        }).observe({ type: "element" });
        setTimeout(resolve, 10000, Infinity);
    }).finally(() => marking.disconnect());
}"""


def measure() -> Iterator[Figure]:
    with bench() as archive:
        fill(archive)
        yield Figure(f"`scans add` of {ADDED} more, a sheet", _seconds_to_add(archive) / ADDED, "s", 1)
        times = _milliseconds_to_next_sheet(archive)
        yield Figure(f"From Enter to the next sheet, the median of {TYPED}", statistics.median(times), "ms", 200)
        yield Figure("The slowest of them", max(times), "ms")


def _sheet(number: int) -> Source:
    """With a paper's grain, which gives it a real scan's size."""
    clean = Image.open(io.BytesIO(simulated.sheet(_day(number), 540, GROUPS, seed=number, size=WIDTH).jpeg))
    grain = Image.effect_noise(clean.size, 3).convert(clean.mode)
    file = io.BytesIO()
    ImageChops.add(clean, grain, offset=-128).save(file, "JPEG", quality=80)
    return Source(_name(number), file.getvalue())


def _day(number: int) -> date:
    return FIRST_DAY + timedelta(days=number)


def _name(number: int) -> str:
    return f"{_day(number)}_09-00.jpg"


class _DecodedOnce(Decoded):
    """Gives every file the same page. Bytes after a JPEG's end make it another file with the same picture."""

    def __init__(self, source: Source) -> None:
        (self._page,) = pictures.pages(source.data)

    def pages(self, source: Source) -> list[Page]:
        return [replace(self._page, screen=self._page.screen + source.name.encode())]


def fill(archive: Bench) -> None:
    first = _sheet(0)
    decoded, options, delivery = _DecodedOnce(first), ImportOptions(observer="Ann"), Delivery()
    with archive.database.connection() as connection:
        for number in range(STORED + 1):
            padding = os.urandom(16 if number < STORED else LARGEST - len(first.data))
            document = Document(Source(_name(number), first.data + padding), options)
            report = adding.take(connection, document, delivery, decoded, on_step=lambda step: None)
            if report.added != 1:
                raise RuntimeError(report)


def _seconds_to_add(archive: Bench) -> float:
    folder = archive.folder / "new"
    folder.mkdir()
    for source in map(_sheet, range(STORED + 1, STORED + 1 + ADDED)):
        (folder / source.name).write_bytes(source.data)
    return archive.run("scans", "add", folder, "--observer", "Ann").seconds


def _milliseconds_to_next_sheet(archive: Bench) -> list[float]:
    chromium = shutil.which("chromium") or sys.exit("Install Chromium.")
    cookie = {"name": SESSION_COOKIE, "value": signed_in(archive.database, "Digitiser")}
    times = []
    with served(archive) as site, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.context.add_cookies([cookie | {"url": site.address}])
        page.goto(f"{site.address}/desk/sheets/")
        page.get_by_role("link", name="Type the next sheet").click()
        for number in range(TYPED):
            page.wait_for_timeout(READING_TIME)
            page.fill("[name=quality]", "3")
            page.fill("[name=groups]", "2")
            page.fill("[name=spots]", str(10 + number % 5))
            page.evaluate(_WATCH)
            typed_at, pressed = page.url, 1000 * time.time()
            page.keyboard.press("Enter")
            times.append(page.evaluate("window.whenShown") - pressed)
            if page.url == typed_at:
                raise RuntimeError(f"{typed_at} was not saved.")
    return times
