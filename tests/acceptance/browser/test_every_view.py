"""What must hold in each view: markup stays text, axe finds nothing serious, and a phone needs no sideways scroll."""

import json

import pytest
from playwright.sync_api import expect

from tests.acceptance.browser.plans import DATED, HEADINGS
from tests.acceptance.browser.proxy import proxied
from tests.acceptance.browser.tab import PHONE
from tests.service import PATIENCE_SECONDS

MARKUP = "<img src=x onerror=alert(1)><b>\"'&amp;"
# Each view, and something that shows that it has been drawn.
VIEWS = {
    "gantt?by=table": ".listing tbody",
    "load?": ".load tbody",
    "history?": ".history tbody",
    "network?": ".round",
    "crews?": ".jobs ol",
    "week?": ".shift tbody",
    "week?part=why": ".shift tbody",
    "gantt?by=group": ".lines",
}


def test_names_full_of_markup_stay_text_under_a_strict_policy(open_plan, service, client, plan_id):
    named = {"name": MARKUP, "group": MARKUP, "location": MARKUP, "uses": [MARKUP], "duration": 2, "due": 1}
    activities = [named | {"id": MARKUP}, named | {"id": "__proto__", "after": [MARKUP]}]
    tab = open_plan({"name": MARKUP, "activities": activities})
    client.report(plan_id, [{"type": "started", "activity": MARKUP, "at": 0}], wait=PATIENCE_SECONDS)
    expect(tab.changes).to_contain_text(f"{MARKUP} started")
    policy = tab.response.headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy

    for view, sign in VIEWS.items():
        tab.page.goto(f"{service.url}/#/plans/{plan_id}/{view}&activity=__proto__")
        expect(tab.page.locator(sign).first).to_contain_text(MARKUP)
        expect(tab.panel).to_contain_text(f"“{MARKUP}”")
        expect(tab.page.locator("b, img[src=x]")).to_have_count(0)
    tab.page.goto(f"{service.url}/#/")
    expect(tab.page.get_by_role("link", name=MARKUP)).to_be_visible()


@pytest.mark.parametrize("device", [{}, PHONE | {"color_scheme": "dark", "locale": "ru"}], ids=["desk", "phone"])
def test_every_view_is_accessible_and_fits_its_screen(open_plan, service, client, plan_id, device):
    late = {"id": "survey", "duration": 2, "due": "2021-01-04T07:00"}
    tab = open_plan(DATED | {"activities": [*DATED["activities"], late]}, **device)
    reports = [
        {"type": "finished", "activity": "drill-a", "at": "2021-01-04T10:00"},
        {"type": "started", "activity": "charge-a", "at": "2021-01-04T10:00"},
        {"type": "down", "resource": "jumbo", "at": "2021-01-04T10:00"},
    ]
    client.report(plan_id, reports, wait=PATIENCE_SECONDS)
    expect(tab.changes).to_contain_text("Jumbo")
    for view, sign in VIEWS.items():
        tab.page.goto(f"{service.url}/#/plans/{plan_id}/{view}&activity=drill-b")
        expect(tab.page.locator(sign).first).to_be_visible()
        assert (view, tab.serious_findings(), tab.scrolls_sideways()) == (view, [], False)


def test_a_finished_plan_of_one_milestone_on_the_wall_clock_has_every_view(open_plan):
    done = {"type": "finished", "activity": "handover", "at": "2020-03-02T09:00"}
    plan = {"start": "2020-03-02T09:00", "clock": "wall", "activities": [{"id": "handover", "duration": 0}]}
    tab = open_plan(plan | {"updates": [done]})
    expect(tab.finish).to_have_text("2 Mar 2020, 09:00")
    expect(tab.page.locator(".label")).to_have_text(["handover"])
    for view, text in {"Load": "no resources", "Network": "no contours", "Crews": "no resources"}.items():
        tab.go_to(view)
        expect(tab.page.locator(".view")).to_contain_text(text)
    tab.go_to("History")
    expect(tab.page.get_by_role("img", name="Finish by revision")).to_be_visible()


def test_everything_works_under_a_path_prefix(open_tab, service, plan_id):
    with proxied(service.port, "/site/majorant") as address:
        tab = open_tab(address)
        tab.choose_file(f"{plan_id}.json", json.dumps(HEADINGS).encode())
        tab.pick("Drill A")
        tab.press("Preview")
        expect(tab.what_if).to_be_visible()
        tab.apply()
        for view, sign in VIEWS.items():
            tab.page.goto(f"{address}#/plans/{plan_id}/{view}")
            expect(tab.page.locator(sign).first).to_be_visible()
        tab.page.get_by_role("link", name="API").click()
        expect(tab.page.locator(".route").first).to_be_visible()
        tab.page.close()
