from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.acceptance.browser.plans import FLEET, under_way
from tests.acceptance.browser.proxy import proxied
from tests.acceptance.browser.tab import PHONE
from tests.service import eventually


def test_reports_made_with_no_signal_outlive_a_reload_and_arrive_once_with_their_own_times(
    open_plan, client, plan_id, log
):
    tab = open_plan(under_way(), "crews?crew=jumbo", **PHONE)
    card = tab.page.get_by_role("group", name="Current job")
    # The phone's clock is a day slow.
    tab.page.add_init_script("{ const { now } = Date; Date.now = () => now() - 86400e3; }")
    tab.page.reload()
    expect(card).to_contain_text("Drill A")
    tab.lose_signal()

    began = datetime.now(UTC)
    card.get_by_role("button", name="Start").dblclick()
    expect(card.get_by_role("button", name="Finish")).to_be_disabled()
    tab.page.reload()
    expect(tab.page.get_by_text("1 report waits on this device")).to_be_visible()
    tab.press("Finish")
    expect(card.get_by_role("heading")).to_have_text("Drill B")
    ended = datetime.now(UTC)
    assert tab.serious_findings() == []
    assert log() == []

    tab.regain_signal()
    expect(card).to_contain_text("Accepted and replanned.")
    expect(tab.page.get_by_text("on this device")).to_be_hidden()
    assert [(each["type"], each["activity"]) for each in log()] == [("started", "drill-a"), ("finished", "drill-a")]
    assert all(began - timedelta(seconds=5) < datetime.fromisoformat(each["at"]) <= ended for each in log())


def test_a_crew_pauses_with_a_reason_reports_a_problem_and_takes_one_back(open_plan, log):
    plan = under_way()
    started = {"type": "started", "activity": "drill-a", "at": plan["start"]}
    tab = open_plan(plan | {"updates": [started]}, "crews?crew=jumbo", **PHONE)
    tab.press("Pause")
    tab.select("Reason", "No materials")
    tab.press("Send")
    tab.press("Problem")
    tab.type("Note", "A hose burst")
    assert (tab.serious_findings(), tab.scrolls_sideways()) == ([], False)
    tab.press("Send")
    expect(tab.page.get_by_role("button", name="Back at work")).to_be_in_viewport()
    expect(tab.view).to_contain_text("Down since")
    tab.press("Undo")
    expect(tab.view).not_to_contain_text("Down since")
    paused, down, undo = log()
    assert (paused["type"], paused["reason"], down["note"], undo["undoes"]) == (
        "paused",
        "materials",
        "A hose burst",
        3,
    )


def test_a_kept_report_names_its_machine_and_if_it_is_rejected_later_says_so_until_it_is_read(
    open_plan, client, plan_id
):
    tab = open_plan(FLEET, "crews?crew=loader-2", **PHONE)
    job = tab.page.get_by_role("group", name="Current job").get_by_role("heading").inner_text()
    tab.lose_signal("**/updates")
    tab.press("Start")
    with tab.page.expect_request("**/updates") as sent:
        tab.press("Send")
    assert sent.value.post_data_json == [{"type": "started", "activity": job, "uses": ["loader-2"], "at": 0}]
    client.report(plan_id, {"type": "removed", "activity": job})
    tab.regain_signal()
    for _ in range(2):
        expect(tab.page.locator(".outbox")).to_contain_text(f"Not accepted: {job} started")
        tab.page.reload()
    tab.press("Close")
    expect(tab.page.get_by_text("Not accepted")).to_have_count(0)


def test_the_page_opens_and_takes_a_report_with_no_network_at_all(open_tab, service, client, plan_id):
    client.submit(plan_id, under_way())
    with proxied(service.port, "/mine") as address:
        tab = open_tab(f"{address}#/plans/{plan_id}/crews?crew=jumbo", service_workers="allow", **PHONE)
        tab.expect_failed_requests()
        eventually(lambda: tab.page.evaluate("navigator.serviceWorker.getRegistration().then((its) => !!its?.active)"))
    tab.page.reload()
    tab.press("Start")
    expect(tab.page.get_by_text("1 report waits on this device")).to_be_visible()
    expect(tab.page.get_by_role("alert")).to_contain_text("What you see is from")
