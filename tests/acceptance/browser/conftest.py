import json
import os
from itertools import count
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect, sync_playwright

from majorant.client import Client
from tests.acceptance.browser.chromium import NoBrowser, launch
from tests.acceptance.browser.tab import Tab
from tests.service import PATIENCE_SECONDS

_numbers = count(1)
_absence: list[NoBrowser] = []


# By module: while Playwright runs, no other test in this process could start an event loop.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            if _absence:
                raise _absence[0]
            chromium = launch(playwright)
        except NoBrowser as absence:
            _absence.append(absence)
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(absence))
        expect.set_options(timeout=1000 * PATIENCE_SECONDS)
        yield chromium
        chromium.close()


@pytest.fixture
def open_tab(browser):
    """Opens an address in a fresh profile. The test fails if the page logs an error that it did not expect."""
    tabs = []

    def open_at(url, **options):
        # A service worker would hide requests from the tests that break them.
        usual = {"viewport": {"width": 1360, "height": 860}, "locale": "en-GB", "service_workers": "block"}
        context = browser.new_context(**usual | options)
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        tabs.append(tab := Tab(context.new_page(), url))
        return tab

    yield open_at
    for tab in tabs:
        tab.page.context.close()
    assert [error for tab in tabs for error in tab.errors] == []


@pytest.fixture
def client(service):
    return Client(service.url)


@pytest.fixture
def plan_id():
    return f"browser-{next(_numbers)}"


@pytest.fixture
def log(service, plan_id):
    """Reads the plan's accepted updates, oldest first."""
    return lambda: json.load(urlopen(f"{service.url}/v1/plans/{plan_id}/updates"))["updates"]


@pytest.fixture
def open_plan(open_tab, service, client, plan_id):
    """Submits a plan, and opens one of its views."""

    def submit_and_open(plan, view="gantt", **options):
        client.submit(plan_id, plan, wait=PATIENCE_SECONDS)
        tab = open_tab(f"{service.url}/#/plans/{plan_id}/{view}", **options)
        expect(tab.view).to_be_visible()
        return tab

    return submit_and_open
