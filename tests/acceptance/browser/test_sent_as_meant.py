"""A report goes once, and says what the user meant."""

from playwright.sync_api import expect

from tests.acceptance.browser.plans import HEADINGS


def test_a_correction_drops_the_preview_and_the_change_line_undoes_what_was_applied(open_plan, log):
    tab = open_plan(HEADINGS, "gantt?activity=drill-a")
    tab.switch_to("Duration")
    tab.type("Whole duration", "300")
    tab.press("Preview")
    expect(tab.what_if).to_contain_text("(300 h)")
    tab.type("Whole duration", "5")
    expect(tab.what_if).to_have_count(0)
    tab.press("Preview")
    tab.what_if.get_by_role("button", name="Apply").dblclick()
    expect(tab.changes.get_by_role("button", name="Undo")).to_be_visible()
    assert [each["duration"] for each in log()] == [5]
    tab.press("Undo")
    expect(tab.finish).to_have_text("8 h")


def test_a_second_enter_or_click_sends_nothing_and_a_colleague_never_changes_the_form(open_plan, client, plan_id, log):
    tab = open_plan(HEADINGS, "gantt?resource=jumbo")
    tab.page.get_by_label("At (h)").press("Enter")
    expect(tab.panel).to_contain_text("Down since")
    tab.page.keyboard.press("Enter")
    tab.panel.get_by_role("button", name="Apply").click(force=True)

    tab.pick("Drill B")
    client.report(plan_id, {"type": "started", "activity": "drill-b", "at": 0})
    expect(tab.panel).to_contain_text("Running")
    expect(tab.page.get_by_role("radio", name="Started")).to_be_checked()
    assert [each["type"] for each in log()] == ["down", "started"]


def test_a_report_whose_reply_was_lost_counts_once_though_the_clock_has_moved(open_plan, client, plan_id, log):
    tab = open_plan(HEADINGS, "gantt?resource=crew")
    tab.expect_failed_requests()

    def lose_the_reply(route):
        route.fetch()
        client.report(plan_id, {"type": "clock", "at": 2})
        route.abort("connectionreset")

    tab.page.route("**/updates", lose_the_reply, times=1)
    tab.press("Apply")
    expect(tab.panel).to_contain_text("It is kept on this device")
    tab.regain_signal()
    expect(tab.panel).to_contain_text("Accepted and replanned.")
    assert [(each["type"], each["at"]) for each in log()] == [("down", 0), ("clock", 2)]


def test_a_finish_has_no_guessed_time_asks_before_moving_the_clock_and_is_withdrawn_alone(open_plan, client, plan_id):
    begun = [{"type": "started", "activity": "drill-a", "at": 1}, {"type": "clock", "at": 2}]
    tab = open_plan(HEADINGS | {"updates": begun}, "gantt?activity=drill-a")
    expect(tab.page.get_by_label("At (h)")).to_have_value("")
    tab.type("At (h)", "40")
    tab.page.keyboard.press("Enter")
    expect(tab.page.get_by_role("dialog")).to_contain_text("clock from 2 h to 40 h. That puts off 3 activities")
    tab.page.keyboard.press("Enter")
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    assert client.schedule(plan_id).revision == 1

    tab.press("Apply")
    tab.press("Yes, send it")
    expect(tab.finish).to_have_text("45 h")
    tab.switch_to("Withdraw")
    tab.apply()
    schedule = client.schedule(plan_id)
    assert (schedule.now, schedule.activities[0].state, schedule.activities[0].start) == (2, "started", 1)
