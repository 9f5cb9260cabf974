import re

from playwright.sync_api import expect

from majorant.document import write_plan
from tests.acceptance.browser.plans import DATED, HEADINGS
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

    expect(dispatcher.panel).to_contain_text("Reported and replanned.")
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
    what_if = tab.page.get_by_role("group", name="What-if")
    expect(what_if).to_contain_text(re.compile(r"New order on .*Jumbo.* Replanning saved 0.5\sh"))
    expect(tab.finish).to_have_text("7.5 h")

    tab.press("Discard")
    expect(tab.finish).to_have_text("8 h")
    assert client.schedule(plan_id).revision == 1

    tab.press("Preview")
    with tab.page.expect_request(re.compile(r"/updates\?.*preview=\w+")):
        what_if.get_by_role("button", name="Apply").click()
    expect(what_if).to_have_count(0)
    applied = client.schedule(plan_id)
    assert (applied.revision, applied.finish, applied.warnings) == (2, 7.5, [])


def test_a_report_is_undone_from_the_log(open_plan, client, plan_id):
    tab = open_plan(HEADINGS, "history")
    client.report(plan_id, {"type": "duration", "activity": "drill-a", "duration": 5})
    expect(tab.finish).to_have_text("10 h")
    tab.press("Undo revision 2")
    expect(tab.finish).to_have_text("8 h")
    expect(tab.page.get_by_text("Withdrawn by revision 3")).to_be_visible()
    expect(tab.page.get_by_role("button", name="Undo")).to_have_count(0)


def test_times_are_shown_and_typed_in_the_plans_zone_whatever_the_devices(open_plan, client, plan_id):
    tab = open_plan(DATED, timezone_id="America/Denver")
    expect(tab.finish).to_have_text(re.compile("4 Jan.*, 14:00"))
    tab.pick("Drill A")
    expect(tab.page.get_by_label("At (Asia/Tokyo)")).to_have_value("2027-01-04T06:00")
    tab.type("At (Asia/Tokyo)", "2027-01-04T06:30")
    tab.press("Apply")
    expect(tab.panel).to_contain_text("Running")
    assert client.schedule(plan_id).activities[0].start == "2027-01-04T06:30:00+09:00"


def test_an_activity_is_started_revised_and_finished_and_a_contradiction_is_refused(open_plan):
    tab = open_plan(HEADINGS)
    tab.expect_failed_requests("422")
    tab.pick("Drill A")
    tab.type("At (h)", "1")
    tab.press("Apply")
    expect(tab.finish).to_have_text("9 h")
    eventually(lambda: tab.pixels("--started"))

    tab.switch_to("Remaining")
    tab.type("Work left", "4,5")
    tab.press("Apply")
    expect(tab.finish).to_have_text("10.5 h")

    tab.switch_to("Finished")
    tab.type("At (h)", "0.5")
    tab.press("Apply")
    expect(tab.panel.get_by_role("alert")).to_contain_text("The report was not accepted")
    tab.type("At (h)", "2")
    tab.press("Apply")
    expect(tab.finish).to_have_text("7 h")
    eventually(lambda: tab.pixels("--finished") and not tab.pixels("--started"))


def test_the_panel_says_why_an_activity_waits_and_a_pin_moves_it(open_plan):
    tab = open_plan(HEADINGS, "gantt?activity=drill-b")
    expect(tab.panel).to_contain_text("It waits for Jumbo, which is busy with “Drill A”.")
    tab.switch_to("Pin")
    tab.type("Start (h)", "10")
    tab.press("Apply")
    expect(tab.panel).to_contain_text("The planner has pinned it to this start.")
    expect(tab.finish).to_have_text("15 h")
    tab.switch_to("Unpin")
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


def test_a_report_whose_reply_was_lost_counts_once_when_sent_again(open_plan, client, plan_id):
    tab = open_plan(HEADINGS, "gantt?activity=drill-a")
    tab.expect_failed_requests("ERR_CONNECTION_RESET")

    def lose_the_reply(route):
        route.fetch()
        route.abort("connectionreset")

    tab.page.route("**/updates?*", lose_the_reply, times=1)
    tab.type("At (h)", "1")
    tab.press("Apply")
    expect(tab.panel.get_by_role("alert")).to_contain_text("No connection")
    expect(tab.finish).to_have_text("9 h")
    tab.press("Apply")
    expect(tab.panel).to_contain_text("Reported and replanned.")
    assert client.schedule(plan_id).revision == 2
    assert {"type": "started", "activity": "drill-a", "at": 1} in write_plan(client.plan(plan_id))["updates"]
