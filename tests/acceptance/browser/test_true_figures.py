"""Every figure and message is true, or says that it cannot be known."""

import re

from playwright.sync_api import expect

from tests.acceptance.browser.plans import DATED, FLEET, HEADINGS


def test_load_counts_each_job_on_its_own_calendar_even_after_a_lost_request(open_plan):
    weekdays = {day: [["08:00", "16:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}
    week = {"id": "build", "duration": 40, "calendar": "week", "uses": [{"resource": "crew", "amount": 3}]}
    short = [{"id": id, "duration": 1, "calendar": "weekend", "uses": ["crew"]} for id in "abc"]
    plan = {
        "start": "2021-01-04T08:00",
        "calendars": [{"id": "week", "week": weekdays}, {"id": "weekend", "week": {"sat": [["08:00", "16:00"]]}}],
        "resources": [{"id": "crew", "capacity": 4}],
        "activities": [week, *short],
    }
    tab = open_plan(plan, "load")
    tab.expect_failed_requests()
    tab.page.route("**/closed", lambda route: route.abort("connectionreset"), times=1)
    tab.page.reload()
    assert "75%" in tab.page.get_by_role("row", name="crew").inner_text()


def test_a_preview_has_its_own_load_and_offers_no_files_of_the_live_schedule(open_plan):
    tab = open_plan(DATED, "load?resource=jumbo")
    tab.type("Until, if known", "2021-01-04T14:00")
    tab.press("Preview")
    expect(tab.finish).to_have_text(re.compile("22:00"))
    expect(tab.view.get_by_role("row", name="Jumbo")).to_contain_text("88%")
    expect(tab.view.get_by_role("row", name="Charging crew")).to_contain_text("31%")
    tab.page.get_by_text("Export", exact=True).click()
    expect(tab.page.get_by_role("button", name="CSV table")).to_be_disabled()
    tab.go_to("Crews")
    expect(tab.view.get_by_role("button", name="iCalendar")).to_be_disabled()

    tab.press("Discard")
    tab.expect_failed_requests()
    tab.page.route("**/schedule?format=*", lambda route: route.abort("connectionreset"), times=1)
    tab.press("iCalendar")
    expect(tab.page.locator(".failure")).to_contain_text("No connection")
    with tab.page.expect_download():
        tab.press("iCalendar")
    expect(tab.page.locator(".failure")).to_be_empty()


def test_network_has_no_error_where_there_is_nothing_to_order_and_can_be_zoomed(open_plan, client, plan_id):
    tab = open_plan(FLEET, "network?contour=loader-2")
    expect(tab.view).to_contain_text("nothing to order")
    diagram = tab.page.get_by_role("group", name="Network")
    width = diagram.bounding_box()["width"]
    tab.press("Zoom in")
    assert diagram.bounding_box()["width"] > 1.3 * width
    tab.select("Contour", "loader-1")
    expect(tab.page.locator(".round")).to_be_visible()
    client.report(plan_id, [{"type": "finished", "activity": f"muck-{i}", "at": 2 + 2 * (i // 2)} for i in range(4)])
    expect(tab.view).to_contain_text("nothing to order")


def test_a_crews_list_is_its_own_and_says_what_it_waits_for_and_what_it_leaves_out(open_plan):
    pipe = {"id": "pipe", "duration": 1, "uses": ["fitters"], "after": [{"activity": "dig", "type": "SS"}]}
    welds = [{"id": f"w{i}", "name": "Weld", "duration": 1, "uses": ["fitters"], "after": ["pipe"]} for i in range(14)]
    tab = open_plan(
        {"start": DATED["start"], "activities": [{"id": "dig", "duration": 1}, pipe, *welds]}, "crews?crew=x"
    )
    expect(tab.view).to_contain_text("This plan has no crew or machine “x”.")
    tab.select("Crew or machine", "fitters")
    for text in ("After the start of: dig", re.compile(r"Weld \(w\d+\)"), "4 January 2021", "Not listed: 3 more"):
        expect(tab.view).to_contain_text(text)
    tab.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(tab.view.get_by_role("listitem")).to_have_count(15)


def test_a_reason_to_wait_that_the_page_does_not_know_is_still_named(open_plan):
    tab = open_plan(HEADINGS, "gantt?activity=drill-a")

    def rename(route):
        reply = route.fetch()
        route.fulfill(response=reply, body=reply.text().replace('"kind":"now"', '"kind":"tide"'))

    tab.page.route("**/schedule", rename)
    tab.page.reload()
    expect(tab.panel).to_contain_text("Another rule of the plan holds it back: tide.")
    tab.page.unroute_all(behavior="ignoreErrors")
