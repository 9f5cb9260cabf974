import re

from playwright.sync_api import expect

from tests.acceptance.browser.plans import DATED, HEADINGS
from tests.acceptance.browser.tab import LAPTOP
from tests.service import eventually


def test_a_report_reaches_a_second_tab_which_keeps_its_zoom_selection_and_typing(open_plan, open_tab):
    planner = open_plan(HEADINGS, "gantt?from=4&to=12")
    dispatcher = open_tab(planner.page.url)
    planner.press("Zoom in")
    eventually(lambda: planner.choices["from"] == "6")
    planner.pick("Charge B")
    planner.switch_to("Duration")
    planner.type("Whole duration", "2,")
    assert planner.pixels("--baseline") == 0

    dispatcher.pick("Drill A")
    dispatcher.switch_to("Duration")
    dispatcher.type("Whole duration", "300m")
    dispatcher.press("Apply")

    expect(dispatcher.panel).to_contain_text("Accepted and replanned.")
    expect(planner.finish).to_have_text("10 h")
    expect(planner.changes).to_contain_text("“Drill A” takes longer. The finish is 2 h later.")
    eventually(lambda: planner.pixels("--baseline"))
    expect(planner.page.get_by_label("Whole duration")).to_be_focused()
    expect(planner.page.get_by_label("Whole duration")).to_have_value("2,")
    assert planner.choices["activity"] == "charge-b"
    planner.click_chart(line=1, across=0.1)
    expect(planner.panel.get_by_role("heading", level=2)).to_have_text("Charge A")
    assert planner.choices["from"] == "6"


def test_a_what_if_changes_nothing_until_it_is_applied(open_plan, client, plan_id):
    tab = open_plan(HEADINGS)
    tab.pick("Drill B")
    tab.switch_to("Duration")
    tab.type("Whole duration", "0,5")
    tab.press("Preview")
    what_if = tab.what_if
    expect(what_if).to_contain_text(re.compile(r"New order on .*Jumbo.* Replanning saved 0.5\sh"))
    expect(tab.finish).to_have_text("7.5 h")

    tab.press("Discard")
    expect(tab.changes).to_be_focused()
    expect(tab.finish).to_have_text("8 h")
    assert client.schedule(plan_id).revision == 1

    tab.press("Preview")
    with tab.page.expect_request(re.compile(r"/updates\?.*preview=\w+")):
        what_if.get_by_role("button", name="Apply").click()
    expect(tab.panel).to_contain_text("Accepted and replanned.")
    expect(what_if).to_have_count(0)
    applied = client.schedule(plan_id)
    assert (applied.revision, applied.finish, applied.warnings) == (2, 7.5, [])


def test_a_report_is_undone_from_the_log(open_plan, client, plan_id):
    tab = open_plan(HEADINGS, "history")
    client.report(plan_id, {"type": "duration", "activity": "drill-a", "duration": 5})
    expect(tab.finish).to_have_text("10 h")
    tab.page.get_by_role("button", name="Undo revision 2").dblclick()
    expect(tab.finish).to_have_text("8 h")
    expect(tab.page.get_by_text("Withdrawn by revision 3")).to_be_visible()
    expect(tab.page.get_by_role("row", name="Revision 2 was undone")).to_be_visible()
    expect(tab.page.get_by_role("button", name="Undo")).to_have_count(0)


def test_times_are_shown_and_typed_in_the_plans_zone_whatever_the_devices(open_plan, client, plan_id):
    tab = open_plan(DATED, timezone_id="America/Denver")
    expect(tab.finish).to_have_text(re.compile("4 Jan.*, 14:00"))
    tab.pick("Drill A")
    expect(tab.page.get_by_label("At (Asia/Tokyo)")).to_have_value("2021-01-04T06:00")
    tab.type("At (Asia/Tokyo)", "2021-01-04T06:30")
    tab.press("Apply")
    expect(tab.panel).to_contain_text("Running")
    assert client.schedule(plan_id).activities[0].start == "2021-01-04T06:30:00+09:00"


def test_an_activity_is_started_revised_and_finished_and_a_contradiction_is_refused(open_plan):
    tab = open_plan(HEADINGS, **LAPTOP)
    tab.pick("Drill A")
    expect(tab.page.get_by_text("Reason and note")).to_be_in_viewport(ratio=1)
    tab.type("At (h)", "1")
    tab.press("Apply")
    expect(tab.finish).to_have_text("9 h")
    expect(tab.panel).to_contain_text(re.compile(r"Work left\s*3\sh"))
    eventually(lambda: tab.pixels("--started"))

    tab.switch_to("Remaining")
    tab.type("Work left", "4:30")
    tab.press("Apply")
    expect(tab.finish).to_have_text("10.5 h")
    expect(tab.panel).to_contain_text("4.5 h, as of 1 h")

    tab.switch_to("Finished")
    tab.type("At (h)", "0.5")
    tab.press("Apply")
    expect(tab.panel.get_by_role("alert")).to_be_in_viewport(ratio=1)
    expect(tab.panel.get_by_role("alert")).to_contain_text("This was not accepted")
    expect(tab.panel.get_by_role("button", name="Apply")).to_be_in_viewport(ratio=1)
    tab.type("At (h)", "2")
    tab.press("Apply")
    expect(tab.finish).to_have_text("7 h")
    eventually(lambda: tab.pixels("--finished") and not tab.pixels("--started"))


def test_the_panel_says_why_an_activity_waits_and_a_pin_moves_it(open_plan):
    tab = open_plan(HEADINGS, "gantt?activity=drill-b")
    expect(tab.panel).to_contain_text("It waits for Jumbo, which is busy with “Drill A”.")
    tab.change("Pin")
    tab.type("Start (h)", "10")
    tab.press("Apply")
    expect(tab.panel).to_contain_text(re.compile(r"Pinned to\s*10\sh"))
    expect(tab.panel).to_contain_text("The planner has pinned it to this start.")
    expect(tab.finish).to_have_text("15 h")
    tab.change("Free")
    tab.press("Apply")
    expect(tab.finish).to_have_text("8 h")


def test_a_machine_is_marked_down_and_up_again(open_plan):
    tab = open_plan(HEADINGS)
    tab.page.get_by_title("Jumbo").click()
    tab.type("Until, if known", "2")
    tab.press("Apply")
    expect(tab.changes).to_contain_text("Jumbo went down. The finish is 2 h later.")
    expect(tab.panel).to_contain_text("Down since 0 h")
    tab.switch_to("Back up")
    tab.type("At (h)", "1")
    tab.press("Apply")
    expect(tab.finish).to_have_text("9 h")


def test_paused_work_is_drawn_in_parts_and_another_job_is_made_next(open_plan, client, plan_id, log):
    tab = open_plan(
        HEADINGS | {"updates": [{"type": "started", "activity": "drill-a", "at": 0}]},
        "gantt?activity=drill-a&from=0&to=14",
    )
    tab.switch_to("Paused")
    tab.type("At (h)", "1")
    tab.type("Resumes no sooner than", "6")
    tab.page.get_by_text("Reason and note").click()
    tab.select("Reason", "No access")
    tab.apply()
    assert {"type": "paused", "at": 1, "resumes": 6, "reason": "access"}.items() <= log()[0].items()
    expect(tab.panel).to_contain_text("0 h – 1 h · Jumbo6 h – 8 h · Jumbo")

    title = tab.panel.get_by_role("heading", level=2)
    for hour, name in [(3, "Drill B"), (0.5, "Drill A"), (3, "Drill B"), (7, "Drill A")]:
        tab.click_chart(line=0, across=hour / 14)
        expect(title).to_have_text(name)
    tab.change("Next")
    tab.apply()
    expect(tab.panel).to_contain_text("Chosen next")
    assert client.schedule(plan_id).sequences["jumbo"] == ["drill-a", "drill-b"]


def test_presumed_reports_are_listed_and_become_facts_when_confirmed(open_plan, client, plan_id, log):
    evidence = [
        {"type": "down", "resource": "crew", "at": 1},
        {"type": "started", "activity": "charge-a", "at": 3},
    ]
    tab = open_plan(HEADINGS | {"replanning": {"missing_reports": "presume"}, "updates": evidence})
    tab.press("2 to confirm")
    tab.page.get_by_role("button", name="Confirm: Drill A finished").dblclick()
    expect(tab.changes).to_contain_text("Drill A finished")
    assert [(each["type"], each["at"]) for each in log()] == [("finished", 3)]
    tab.page.get_by_role("button", name="Confirm: Charging crew is back up").click()
    expect(tab.changes).to_contain_text("Charging crew is back up")
    expect(tab.page.get_by_text("to confirm")).to_be_hidden()
    schedule = client.schedule(plan_id)
    assert (schedule.warnings, any(each.presumed for each in schedule.activities)) == ([], False)


def test_enter_in_the_search_selects_and_the_chart_keeps_the_reported_bar_in_sight(open_plan):
    tab = open_plan(HEADINGS, "gantt?from=0&to=9")
    tab.type("Find an activity", "drill")
    for name in ("Drill A", "Drill B"):
        tab.page.keyboard.press("Enter")
        expect(tab.panel.get_by_role("heading", level=2)).to_have_text(name)
    tab.change("Pin")
    tab.type("Start (h)", "40")
    tab.apply()
    eventually(lambda: float(tab.choices["from"]) < 40 < float(tab.choices["to"]))
    tab.press("Report")
    tab.panel.get_by_role("combobox").focus()
    tab.select("Machine or crew", "Jumbo")
    expect(tab.panel).to_be_focused()
