import re

from playwright.sync_api import expect

from majorant.document import write_plan
from tests.acceptance.browser.plans import DATED, HEADINGS


def test_an_activity_is_added_changed_linked_and_removed(open_plan, client, plan_id, log):
    tab = open_plan(HEADINGS)
    tab.edit_plan("Add an activity")
    tab.type("Name", "Muck B")
    tab.type("Duration (h)", "2")
    tab.press("Needs a resource")
    tab.press("Or another")
    tab.select("Or", "Charging crew")
    tab.press("Comes after an activity")
    tab.type("Comes after", "Charge B")
    tab.press("Preview")
    expect(tab.what_if).to_contain_text("Muck B added. The finish is 2 h later.")
    assert (tab.serious_findings(), log()) == ([], [])
    tab.apply()
    added = {"id": "Muck B", "duration": 2, "after": ["charge-b"], "uses": [{"one_of": ["jumbo", "crew"]}]}
    assert write_plan(client.plan(plan_id))["activities"][-1] == added

    tab.pick("Muck B")
    tab.change("Edit")
    tab.type("Duration (h)", "1,5")
    tab.apply()
    assert log()[-1]["set"] == {"duration": 1.5}
    tab.change("Link")
    tab.select("Link", "Comes after: Charge B")
    tab.select("Type", "Start to start")
    tab.type("Lag", "3")
    tab.apply()
    assert write_plan(client.plan(plan_id))["activities"][-1]["after"] == [
        {"activity": "charge-b", "type": "SS", "lag": 3}
    ]
    tab.change("Unlink")
    tab.apply()
    tab.change("Remove")
    tab.press("Preview")
    expect(tab.what_if).to_contain_text("Muck B removed")
    tab.apply()
    expect(tab.panel).to_be_hidden()
    assert [each["type"] for each in log()[-2:]] == ["unlinked", "removed"]


def test_an_edit_of_one_machines_time_keeps_the_other_choices_and_the_contour(open_plan, client, plan_id):
    turn = {"id": "turn", "uses": [{"one_of": {"old": 9, "new": 2}}]}
    tab = open_plan({"activities": [turn], "contours": [{"id": "bay", "activities": ["turn"]}]}, "gantt?activity=turn")
    tab.change("Edit")
    tab.page.get_by_label("Duration (h)").first.fill("1")
    tab.apply()
    plan = write_plan(client.plan(plan_id))
    assert plan["activities"][0]["uses"] == [{"one_of": {"old": 1, "new": 2}}]
    assert plan["contours"] == [{"id": "bay", "activities": ["turn"]}]


def test_calendars_and_resources_are_added_changed_and_removed(open_plan, client, plan_id):
    tab = open_plan(DATED)
    tab.edit_plan("Calendars")
    tab.type("Name", "days")
    tab.type("Mon", "8-12, 13.00–17:30")
    tab.apply()
    tab.press("days")
    tab.press("A holiday or special day")
    tab.page.get_by_label("Date", exact=True).fill("2021-01-05")
    tab.apply()
    [days] = write_plan(client.plan(plan_id))["calendars"]
    assert days["week"]["mon"] == [["08:00", "12:00"], ["13:00", "17:30"]]
    assert days["exceptions"] == [{"date": "2021-01-05", "hours": []}]

    tab.page.get_by_title("Jumbo").click()
    tab.change("Edit")
    tab.select("Calendar", "days")
    tab.apply()
    expect(tab.finish).to_have_text(re.compile("17:00"))
    tab.change("Remove")
    tab.press("Apply")
    expect(tab.panel.get_by_role("alert")).to_contain_text("is needed by")

    tab.edit_plan("Add a resource")
    tab.type("Name", "Fitters")
    tab.type("Capacity", "3")
    tab.apply()
    assert write_plan(client.plan(plan_id))["resources"][-1] == {"id": "Fitters", "capacity": 3}
    tab.page.get_by_title("Fitters").click()
    tab.change("Remove")
    tab.apply()
    assert list(client.plan(plan_id).resources) == ["jumbo", "crew"]


def test_the_selected_bar_is_dragged_to_a_time_to_the_front_or_to_another_machine(open_plan, client, plan_id):
    tab = open_plan(HEADINGS, "gantt?activity=drill-b&from=0&to=20")
    for target, proposal in [
        ((0, 0.5), r"Drill B pinned.*\(8\sh\)"),
        ((0, 0.08), r"Drill B chosen as next.*\(Jumbo\)"),
    ]:
        tab.drag_chart((0, 0.25), target)
        expect(tab.what_if).to_contain_text(re.compile(proposal))
        tab.press("Discard")
    tab.drag_chart((0, 0.25), (1, 0.25))
    expect(tab.what_if).to_contain_text("Resources: Charging crew")
    expect(tab.panel.get_by_role("button", name="Apply")).to_be_disabled()
    assert (client.schedule(plan_id).revision, tab.choices["from"], tab.choices["activity"]) == (1, "0", "drill-b")
    tab.what_if.get_by_role("button", name="Apply").click()
    expect(tab.changes.get_by_role("button", name="Undo")).to_be_visible()
    assert "drill-b" in client.schedule(plan_id).sequences["crew"]


def test_a_new_version_of_any_name_is_read_as_before_and_shown_as_a_difference(open_tab, service, client, plan_id):
    client.submit(plan_id, b"id,duration,uses\ndig,3,rig\nfill,4,rig\ntidy,1,rig\n", unit="days")
    client.report(plan_id, {"type": "changed", "activity": "fill", "set": {"duration": 6}})
    tab = open_tab(f"{service.url}/#/plans/{plan_id}")
    tab.edit_plan("New version from a file")
    tab.choose_file("final (2).csv", b"id,duration,uses\ndig,5,rig\nfill,4,rig\npave,2,rig\n")
    expect(tab.panel).to_contain_text("Added: 1paveRemoved: 1tidyChanged: 1dig")
    expect(tab.finish).to_have_text("13 d")
    assert (tab.serious_findings(), client.schedule(plan_id).finish) == ([], 10)
    tab.press("Accept this version")
    expect(tab.panel).to_contain_text("final (2).csv is now the plan.")
    schedule = client.schedule(plan_id)
    assert (schedule.finish, schedule.revision, [each.code for each in schedule.warnings]) == (13, 3, ["no_links"])
