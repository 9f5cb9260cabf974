"""Stories that need a service to themselves. `start_service` is asked for first, so that it outlives the tabs."""

import os
import re
import signal

from playwright.sync_api import expect

from majorant.client import Client
from tests.acceptance.browser.plans import HEADINGS
from tests.service import PATIENCE_SECONDS, eventually


def test_the_demo_opens_on_the_mine_and_plays_a_shift_through_the_api(start_service, open_tab):
    service = start_service("--demo")
    tab = open_tab(service.url)
    tab.press("Play a shift")
    eventually(lambda: int(re.search(r"Revision (\d+)", tab.page.locator(".figure.now").inner_text())[1]) > 2)
    tab.press("Pause")
    expect(tab.changes).to_contain_text("moved.")
    eventually(lambda: tab.pixels("--started") and tab.pixels("--finished"))
    schedule = Client(service.url).schedule("demo")
    assert {activity.state for activity in schedule.activities} == {"planned", "started", "finished"}
    assert not {warning.code for warning in schedule.warnings} & {"out_of_sequence", "overlap"}


def test_an_empty_service_offers_examples_and_stale_or_lost_data_is_said_to_be_so(start_service, open_tab):
    service = start_service(workers=1)
    client = Client(service.url)
    tab = open_tab(service.url)
    expect(tab.page.get_by_text("No plans yet")).to_be_visible()
    tab.page.get_by_role("button", name="The book's table").click()
    expect(tab.finish).to_have_text("67 d")
    alarm = tab.page.get_by_role("alert")

    for replanner in service.pids("replan"):
        os.kill(replanner, signal.SIGSTOP)
    try:
        client.report("book-table", [{"type": "duration", "activity": "2", "duration": 21}], wait=0)
        client.report("book-table", {"type": "clock"}, wait=0)
        expect(alarm).to_have_text("This schedule is stale. 2 reports are waiting for a worker.")
    finally:
        for replanner in service.pids("replan"):
            os.kill(replanner, signal.SIGCONT)
    expect(tab.finish).to_have_text("68 d")
    expect(alarm).to_be_empty()
    tab.go_to("History")
    expect(tab.page.get_by_role("row", name="New duration")).to_contain_text("1 d laterrevisions 2–3 together")
    expect(tab.page.get_by_role("row", name="The plan was uploaded")).to_be_visible()
    assert tab.page.locator(".trend line").count() >= 3

    tab.expect_failed_requests()
    service.stop()
    expect(alarm).to_contain_text(re.compile(r"No connection to the service. What you see is from \d\d:\d\d"))
    expect(tab.finish).to_have_text("68 d")
    service.start()
    expect(tab.page.get_by_text("Live", exact=True)).to_be_visible()
    client.delete("book-table")
    expect(alarm).to_contain_text("There is no such plan")


def test_signing_in_gives_each_role_its_own_controls_until_the_token_is_revoked(start_service, open_tab):
    service = start_service()
    Client(service.url).submit("headings", HEADINGS, wait=PATIENCE_SECONDS)
    tokens = {role: service.store.tokens.create(f"{role} desk", role) for role in ("read", "report")}
    tab = open_tab(f"{service.url}/#/plans/headings/gantt?activity=drill-a")
    addresses = []
    tab.page.on("request", lambda request: addresses.append(request.url))

    def sign_in(token):
        tab.type("Access token", token)
        tab.press("Sign in")

    sign_in("a guess")
    expect(tab.page.get_by_role("alert")).to_contain_text("This token is not known")
    assert tab.serious_findings() == []
    sign_in(tokens["read"])
    expect(tab.panel).to_contain_text("Your token can view this plan, but not report on it.")
    tab.press("Sign out")

    sign_in(tokens["report"])
    expect(tab.panel.get_by_role("radiogroup").locator("label")).to_have_text(
        ["Started", "Finished", "Remaining", "Duration"]
    )
    expect(tab.page.get_by_text("Edit plan")).to_have_count(0)
    tab.press("Apply")
    tab.go_to("History")
    expect(tab.page.get_by_role("row", name="Drill A started")).to_contain_text("report desk")

    tab.expect_failed_requests("401")
    service.store.tokens.revoke("report desk")
    expect(tab.page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert not [address for address in addresses for token in tokens.values() if token in address]
