"""A short-term planner's and a scheduler's day, in the week view."""

import re

from openpyxl import load_workbook
from playwright.sync_api import expect

from majorant.examples import mine_by_rounds
from tests.service import PATIENCE_SECONDS

SITE = {
    "start": "2021-01-04T07:00",
    "shifts": [{"id": "day", "from": "07:00", "to": "19:00"}, {"id": "night", "from": "19:00", "to": "07:00"}],
    "resources": [{"id": "loader", "name": "Loader"}],
    "templates": [{"id": "round", "activities": [{"id": "muck", "duration": 3, "uses": ["loader"]}]}],
    "activities": [
        {"id": "a", "name": "Muck A", "kind": "mucking", "quantity": 200, "rate": 50, "uses": ["loader"]},
        {"id": "b", "name": "Muck B", "kind": "mucking", "quantity": 300, "rate": 50, "uses": ["loader"],
         "after": ["a"], "due": "2021-01-04T18:00"},
    ],
}  # fmt: skip
MORNING = [
    {"type": "started", "activity": "a", "at": "2021-01-04T07:00"},
    {"type": "finished", "activity": "a", "at": "2021-01-04T11:00"},
    {
        "type": "down",
        "resource": "loader",
        "at": "2021-01-04T11:00",
        "until": "2021-01-04T17:00",
        "reason": "breakdown",
    },
]


def row(tab, table, text):
    return tab.page.get_by_role("table", name=table, exact=True).get_by_role("row").filter(has_text=text)


def confirm(tab, action):
    tab.press(action)
    tab.page.get_by_role("dialog").get_by_role("button", name=action).click()


def test_a_shift_is_committed_handed_over_reviewed_and_archived(open_plan, client, plan_id):
    tab = open_plan(SITE)
    tab.go_to("Week")
    expect(row(tab, "Jobs", "Muck B")).to_have_text(re.compile(r"Muck B30011:00 – 17:00"))
    tab.switch_to("Review")
    confirm(tab, "Commit")
    expect(tab.changes).to_contain_text("The schedule was committed")
    client.report(plan_id, MORNING, wait=PATIENCE_SECONDS)

    tab.type("To (UTC)", "2021-01-04T19:00")
    expect(tab.view).to_contain_text("Compliance: 50%. Finished as planned: 1 of 2.")
    expect(row(tab, "Quantities", "mucking")).to_have_text("mucking500200")
    expect(row(tab, "Lost time by machine", "Loader")).to_have_text("LoaderBreakdown6 h")
    assert tab.serious_findings() == []
    with tab.page.expect_download() as saved:
        tab.page.get_by_role("region", name="Week").get_by_role("button", name="Excel").click()
    with saved.value.path().open("rb") as file:
        assert "Compliance: 50%" in load_workbook(file).active["A2"].value

    tab.switch_to("Handover")
    expect(row(tab, "Done", "Muck A")).to_be_visible()
    expect(row(tab, "Down or closed", "Loader")).to_contain_text("Breakdown")
    expect(row(tab, "The next shift starts with", "Loader")).to_contain_text("Muck B")

    client.report(plan_id, {"type": "clock", "at": "2021-01-04T12:00"}, wait=PATIENCE_SECONDS)
    expect(tab.changes).not_to_contain_text("went down")
    tab.switch_to("Review")
    confirm(tab, "Archive")
    expect(tab.changes).to_contain_text("Finished work was archived")
    assert [each.id for each in client.schedule(plan_id).activities] == ["b"]
    expect(tab.view).to_contain_text("Finished as planned: 1 of 2.")


def test_late_work_is_explained_an_order_is_quoted_and_a_remedy_gives_what_it_claimed(open_plan, client, plan_id):
    tab = open_plan(SITE | {"updates": MORNING})
    tab.go_to("Week")
    tab.switch_to("Why")
    expect(row(tab, "Back to the first cause", "Muck B")).to_contain_text("6 hLoader went down")

    tab.switch_to("Quote")
    tab.press("Get a quote")
    expect(row(tab, "Quote", "With no harm")).to_contain_text("5 Jan 2021, 02:00")
    expect(row(tab, "Quote", "At the soonest")).to_contain_text("4 Jan 2021, 20:00Muck B")
    tab.choose_file("orders.csv", b"order,template,repeat\nrush,round,2\n")
    expect(row(tab, "Quote", "With no harm")).to_contain_text("5 Jan 2021, 05:00")

    tab.switch_to("Remedies")
    tab.press("Find remedies")
    repair = row(tab, "Remedies", "back at")
    expect(repair).to_contain_text("4 Jan 2021, 20:003 h3 h")
    assert tab.serious_findings() == []
    repair.get_by_role("button").click()
    tab.what_if.get_by_role("button", name="Apply").click()
    expect(tab.view).to_contain_text("The plan has changed since")
    assert client.schedule(plan_id).finish.startswith("2021-01-04T20:00")


def test_the_example_mines_sheet_prints_on_one_page(open_plan):
    tab = open_plan(mine_by_rounds())
    tab.go_to("Week")
    expect(tab.page.get_by_role("table", name="Jobs")).to_be_visible()
    assert len(re.findall(rb"/Type\s*/Page\b", tab.page.pdf(format="A4", prefer_css_page_size=True))) == 1
