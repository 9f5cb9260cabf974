"""How soon the dashboard draws a large plan, and how smoothly it pans, in Chromium without a graphics card."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.markdown import print_table
from majorant.client import Client
from majorant.examples import mine
from tests.acceptance.browser.chromium import NoBrowser, launch
from tests.service import PATIENCE_SECONDS, Service, eventually

PLAN = "mine"
LAYOUTS = {"resource": "by resource", "group": "by activity"}
PAN_SECONDS = 2

# Notes each frame in which the chart was painted, and the revision that the page showed then.
WATCH_PAINTS = """
    window.paints = [];
    const { setTransform } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.setTransform = function (...matrix) {
        const revision = Number(/Revision (\\d+)/.exec(document.querySelector(".figure.now").textContent)[1]);
        setTimeout(() => paints.push({ revision, time: performance.now() }));
        return setTransform.apply(this, matrix);
    };
    window.arrivals = [];
    const { fetch } = window;
    window.fetch = async (path, options) => {
        const response = await fetch(path, options);
        const revision = Number(response.headers.get("Majorant-Revision"));
        if (path.endsWith("/schedule") && response.ok) arrivals.push({ revision, time: performance.now() });
        return response;
    };
"""

DRAWING_TIME = """(wanted) => {
    const [arrival, paint] = [arrivals, paints].map((all) => all.find(({ revision }) => revision === wanted));
    return paint && paint.time - arrival.time;
}"""

# Moves a held mouse on every frame. Without `drag`, it counts the frames that the browser gives an idle page.
FRAME_RATE = """async ([seconds, drag]) => {
    const canvas = document.querySelector("canvas");
    const send = (type, clientX, clientY) =>
        drag && canvas.dispatchEvent(new MouseEvent(type, { clientX, clientY, view: window, bubbles: true }));
    const start = performance.now();
    let frames = 0;
    send("mousedown", 900, 700);
    while (performance.now() - start < 1000 * seconds) {
        const painted = paints.length;
        send("mousemove", 900 + 150 * Math.sin(++frames / 10), 600 + 100 * Math.cos(frames / 10));
        await new Promise((next) => requestAnimationFrame(() => setTimeout(next)));
        if (drag && paints.length === painted) throw new Error("a frame passed without a paint");
    }
    send("mouseup", 900, 700);
    return (1000 * frames) / (performance.now() - start);
}"""


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks dashboard", description=__doc__)
    parser.add_argument("--activities", type=int, nargs="+", default=[1_000, 10_000], metavar="N")
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="the median of this many is shown")
    options = parser.parse_args(argv)
    header = [
        "Activities",
        "Rows",
        "Arrival to first drawing, ms",
        "Arrival to redrawing after a report, ms",
        "Panning near now, frames/s",
        "Panning the whole plan, frames/s",
        "Idle page, frames/s",
    ]
    with sync_playwright() as playwright, TemporaryDirectory() as folder:
        try:
            browser = launch(playwright)
        except NoBrowser as absence:
            print(absence)
            return
        with Service(Path(folder), time_limit=0.5, workers=1, log_level="warning") as service:
            rows = (row for size in options.activities for row in _rows(browser, service.url, size, options.repeats))
            print_table(f"The example mine in Chromium {browser.version}, at 1920 × 1080", header, rows)


def _rows(browser: Browser, url: str, activities: int, repeats: int) -> Iterator[list[object]]:
    client = Client(url)
    client.submit(PLAN, mine(activities), wait=PATIENCE_SECONDS)
    for layout, name in LAYOUTS.items():
        runs = [_measure(browser, client, f"{url}/#/plans/{PLAN}/gantt?by={layout}") for _ in range(repeats)]
        yield [f"{activities:,}", name, *(f"{median(column):.0f}" for column in zip(*runs, strict=True))]
    client.delete(PLAN)


def _measure(browser: Browser, client: Client, address: str) -> list[float]:
    """Opens the plan in a fresh profile, delays its first activity so that baseline bars appear, and pans."""
    revision = _settled_revision(client)
    with browser.new_context(viewport={"width": 1920, "height": 1080}, locale="en-GB") as context:
        page = context.new_page()
        page.add_init_script(WATCH_PAINTS)
        page.goto(address)
        first = _drawing_time(page, revision)
        delayed = client.schedule(PLAN).activities[0].id
        client.report(PLAN, {"type": "duration", "activity": delayed, "duration": 12 * revision}, wait=PATIENCE_SECONDS)
        again = _drawing_time(page, revision + 1)
        _settled_revision(client)
        page.get_by_text("Searching…").wait_for(state="hidden")
        near = page.evaluate(FRAME_RATE, [PAN_SECONDS, True])
        page.get_by_role("button", name="Fit the whole plan").click()
        whole = page.evaluate(FRAME_RATE, [PAN_SECONDS, True])
        return [first, again, near, whole, page.evaluate(FRAME_RATE, [0.5, False])]


def _drawing_time(page: Page, revision: int) -> float:
    """From the first byte of the schedule, so with its download, the plan's, and the parsing of both."""
    return float(eventually(lambda: page.evaluate(DRAWING_TIME, revision)))


def _settled_revision(client: Client) -> int:
    """Waits for the search to end, since it would take the browser's processor."""
    return int(eventually(lambda: next((plan["revision"] for plan in client.plans() if plan["final"]), None)))
