import re

import pytest
from playwright.sync_api import expect

from majorant.examples import book_table, mine
from tests.acceptance.browser.plans import DATED, HEADINGS
from tests.service import PATIENCE_SECONDS, eventually


def test_a_bar_is_selected_by_click_or_by_keys_and_the_address_shares_it(open_plan, open_tab):
    tab = open_plan(HEADINGS)
    title = tab.panel.get_by_role("heading", level=2)
    tab.click_chart(line=0, across=0.6)
    expect(title).to_have_text("Drill B")
    for key, name in [("ArrowLeft", "Drill A"), ("ArrowDown", "Charge A"), ("ArrowRight", "Charge B")]:
        tab.chart.press(key)
        expect(title).to_have_text(name)
    tab.chart.press("Enter")
    expect(tab.panel).to_be_focused()
    expect(open_tab(tab.page.url).panel).to_contain_text("Charge B")
    tab.page.keyboard.press("Escape")
    expect(tab.panel).to_be_hidden()
    expect(tab.chart).to_be_focused()


def test_dragging_pans_the_chart_and_a_reload_shows_the_same_window(open_plan):
    tab = open_plan(HEADINGS, "gantt?from=1&to=5")
    width = tab.canvas.bounding_box()["width"]
    ends = {"source_position": {"x": 0.75 * width, "y": 200}, "target_position": {"x": 0.25 * width, "y": 200}}
    tab.canvas.drag_to(tab.canvas, **ends)
    eventually(lambda: [float(tab.choices[end]) for end in ("from", "to")] == pytest.approx([3, 7], abs=0.05))
    tab.page.reload()
    tab.click_chart(line=0, across=0.1)
    expect(tab.panel.get_by_role("heading", level=2)).to_have_text("Drill B")


def test_rows_follow_the_breakdown_the_search_and_the_filter(open_plan):
    tab = open_plan(HEADINGS | {"activities": [*HEADINGS["activities"], {"id": "survey", "duration": 1}]})
    labels = tab.page.locator(".label")
    expect(labels).to_have_text(["Jumbo", "Charging crew", "No resource"])
    tab.switch_to("Breakdown")
    expect(labels).to_have_text(["Level 1", "A", "Drill A", "B", "Drill B", "Charge A", "Charge B", "survey"])
    labels.first.click()
    expect(labels).to_have_text(["Level 1", "Charge A", "Charge B", "survey"])
    tab.switch_to("Table")
    tab.page.get_by_role("combobox", name="Show").select_option("Critical")
    expect(tab.page.get_by_role("rowheader")).to_have_count(4)
    tab.type("Find an activity", "crew B")
    expect(tab.page.get_by_role("rowheader")).to_have_text(["Charge B"])


def test_load_history_and_a_crews_jobs_follow_a_report(open_plan, client, plan_id):
    tab = open_plan(DATED, "load")
    expect(tab.page.get_by_role("heading", name="Jumbo is the bottleneck")).to_contain_text("88%")
    expect(tab.page.get_by_role("row", name="Charging crew")).to_contain_text("63%")

    tab.go_to("History")
    finished = {"type": "finished", "activity": "drill-a", "at": "2021-01-04T10:00"}
    client.report(plan_id, [finished], wait=PATIENCE_SECONDS)
    expect(tab.page.get_by_role("row", name="Drill A finished")).to_contain_text("1 h later")
    expect(tab.page.get_by_role("img", name=re.compile("Finish by revision.*14:00 → .*15:00"))).to_be_visible()

    tab.go_to("Crews")
    tab.select("Crew or machine", "Charging crew")
    jobs = [re.compile("10:00.*Charge A"), re.compile("14:00.*Charge B.*After: Drill B")]
    expect(tab.page.get_by_role("listitem")).to_have_text(jobs)
    tab.page.emulate_media(media="print")
    expect(tab.page.get_by_role("navigation")).to_be_hidden()
    expect(tab.page.get_by_role("listitem")).to_have_text(jobs)


def test_load_leaves_out_closed_time_and_counts_amounts(open_plan):
    plan = {
        "calendars": [{"id": "shifts", "closed": [[2, 6]]}],
        "resources": [{"id": "miners", "capacity": 4}],
        "activities": [
            {"id": "bolt", "duration": 3, "calendar": "shifts", "uses": [{"resource": "miners", "amount": 2}]},
            {"id": "cure", "duration": 1, "after": ["bolt"]},
        ],
    }
    tab = open_plan(plan, "load")
    expect(tab.page.get_by_role("row", name="miners")).to_contain_text("38%")
    expect(tab.page.get_by_role("heading", name="No resource holds the finish back")).to_be_visible()


def test_the_books_tables_are_walked_round_by_round_beside_the_network(open_plan):
    tab = open_plan(book_table(), "network")
    expect(tab.page.get_by_role("group", name="Network").get_by_role("button")).to_have_count(4)
    marks = tab.page.locator(".round tbody td:last-child")
    expect(marks).to_have_text(["−", "+", "min", ""])
    expect(tab.page.locator(".round")).to_contain_text("the order 4 → 2 → 1 → 3 and a finish of 67")
    tab.press("Next")
    expect(tab.page.locator(".round")).to_contain_text("ends at 67 with it first, and 78 with min first")
    expect(tab.page.locator(".round")).to_contain_text("“2” takes place 2")


def test_an_export_is_the_apis_own_file(open_plan, client, plan_id):
    tab = open_plan(DATED)
    tab.page.get_by_text("Export", exact=True).click()
    with tab.page.expect_download() as download:
        tab.page.get_by_role("button", name="CSV table").click()
    assert download.value.suggested_filename == f"{plan_id}.csv"
    assert download.value.path().read_bytes() == client.export(plan_id, "csv")


def test_russian_and_dark_follow_the_device_and_can_be_changed(open_plan):
    tab = open_plan(DATED, "gantt?activity=drill-b", locale="ru-RU", color_scheme="dark")
    expect(tab.panel).to_contain_text("Ждёт ресурс «Jumbo»: он занят работой «Drill A».")
    expect(tab.page.locator("html")).to_have_attribute("data-theme", "dark")
    tab.press("Светлая или тёмная тема")
    assert tab.pixels("--surface") > 100_000
    tab.press("EN")
    expect(tab.panel).to_contain_text("It waits for Jumbo")
    expect(tab.page.locator("html")).to_have_attribute("data-theme", "light")


def test_a_large_plan_puts_only_the_rows_in_sight_on_the_page(open_plan):
    plan = mine(2000, full=False)
    unlimited = [{key: value for key, value in each.items() if key != "uses"} for each in plan["activities"]]
    tab = open_plan({"activities": unlimited})
    expect(tab.page.get_by_text("2,000 activities")).to_be_visible()
    tab.chart.evaluate("chart => chart.scrollTo(0, chart.scrollHeight)")
    expect(tab.page.locator(".label").first).not_to_have_attribute("data-line", "0")
    assert 10 < tab.page.locator(".label").count() < 30


def test_the_reference_lists_every_route_and_links_to_its_schemas(open_tab, service):
    tab = open_tab(f"{service.url}/docs")
    paths = tab.page.request.get(f"{service.url}/openapi.json").json()["paths"]
    expect(tab.page.locator(".route")).to_have_count(sum(map(len, paths.values())))
    tab.type("Filter", "all or nothing")
    tab.page.locator("#postUpdates").get_by_role("link", name="Update", exact=True).first.click()
    expect(tab.page.get_by_role("heading", name="Update", exact=True)).to_be_in_viewport()
    tab.type("Filter", "all or nothing")
    assert tab.serious_findings() == []


def test_clock_times_stay_right_across_a_clock_change_and_on_a_device_with_old_zone_rules(open_plan):
    night = {"start": "2021-03-28T00:00", "timezone": "Europe/Berlin", "activities": [{"id": "a", "duration": 4}]}
    tab = open_plan(night, "gantt?by=table")
    expect(tab.page.get_by_role("cell")).to_contain_text(["00:00", "05:00"])
    tab.page.add_init_script("""{
        const Known = Intl.DateTimeFormat;
        Intl.DateTimeFormat = function (locale, options) {
            const wrong = options?.timeZone === "Europe/Berlin" && { timeZone: "Asia/Omsk" };
            return new Known(locale, { ...options, ...wrong });
        };
    }""")
    tab.page.reload()
    expect(tab.page.get_by_role("cell").first).to_contain_text("00:00")
