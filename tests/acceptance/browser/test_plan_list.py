import json
import os
import re

from playwright.sync_api import expect

from tests.acceptance.browser.plans import HEADINGS
from tests.service import PATIENCE_SECONDS

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_a_dropped_table_becomes_a_plan_named_after_its_file(open_tab, service, client):
    tab = open_tab(service.url)
    expect(tab.page.get_by_text("Drop a plan here")).to_be_visible()
    tab.page.evaluate(DROP, ["Горизонт 640 (v2).csv", "id,duration,uses\na,3,rig\nb,4,rig\n"])
    expect(tab.finish).to_have_text("7 h")
    assert client.schedule("Горизонт-640-v2").finish == 7


def test_a_refused_file_shows_each_problem_and_draws_its_cycle(open_tab, service):
    tab = open_tab(service.url)
    tab.expect_failed_requests("422")
    refusal = tab.page.get_by_role("alert")

    tab.choose_file("typos.csv", b"id,duration,after\ndrill,1,\ncharge,2,dril\nmuck,1,chrge\n")
    expect(refusal.get_by_role("listitem")).to_have_text([re.compile('mean "drill"'), re.compile('mean "charge"')])

    tab.choose_file("loop.csv", b"id,duration,after\ndrill,1,muck\ncharge,2,drill\nmuck,1,charge\nsurvey,1,\n")
    expect(refusal).to_contain_text("loop.csv was not accepted")
    expect(refusal.get_by_role("img", name="Cycle: drill → charge → muck → drill")).to_be_visible()
    assert tab.serious_findings() == []


def test_an_ambiguous_date_is_settled_on_the_page(open_tab, service):
    tab = open_tab(service.url)
    tab.expect_failed_requests("422")
    tab.choose_file("ambiguous.csv", b"id,duration,not_before\ndrill,2h,03/04/2027 08:00\n")
    expect(tab.page.get_by_role("alert")).to_contain_text(
        "“Dates such as 03/04: Day first” or “Dates such as 03/04: Month"
    )
    tab.page.get_by_role("combobox", name="Dates such as").select_option("Day first")
    tab.press("Try again")
    expect(tab.finish).to_have_text(re.compile("3 Apr.*, 10:00"))


def test_a_file_with_a_taken_name_replaces_nothing_unasked(open_tab, service, client, plan_id):
    client.submit(plan_id, HEADINGS, wait=PATIENCE_SECONDS)
    tab = open_tab(service.url)
    tab.choose_file(f"{plan_id}.json", json.dumps({"activities": [{"id": "a", "duration": 2}]}).encode())
    tab.press("Keep both")
    expect(tab.finish).to_have_text("2 h")
    assert (client.schedule(plan_id).finish, client.schedule(f"{plan_id}-2").finish) == (8, 2)


def test_the_list_shows_a_plans_slip_and_deletes_the_one_of_two_namesakes_that_was_meant(
    open_tab, service, client, plan_id
):
    client.submit(plan_id, {"name": "Slipping", "activities": [{"id": "a", "duration": 2}]}, wait=PATIENCE_SECONDS)
    client.report(plan_id, [{"type": "duration", "activity": "a", "duration": 5}], wait=PATIENCE_SECONDS)
    tab = open_tab(service.url)
    row = tab.page.get_by_role("row", name="Slipping")
    expect(row.get_by_role("cell")).to_contain_text(["5 h", "3 h later"])
    client.submit(f"{plan_id}-twin", {"name": "Slipping", "activities": [{"id": "a", "duration": 2}]})
    tab.page.reload()
    twin = tab.page.get_by_role("row", name=f"{plan_id}-twin")
    twin.get_by_role("button").focus()
    client.report(f"{plan_id}-twin", {"type": "duration", "activity": "a", "duration": 9})
    expect(twin).to_contain_text("7 h later")
    tab.page.keyboard.press("Enter")
    tab.press("Delete")
    expect(twin).to_have_count(0)
    assert {plan["id"] for plan in client.plans()} & {plan_id, f"{plan_id}-twin"} == {plan_id}


def test_a_file_that_was_mended_is_chosen_again_by_try_again(open_tab, service, tmp_path):
    tab = open_tab(service.url)
    tab.expect_failed_requests("422")
    (file := tmp_path / "mended.csv").write_text("id,duration,after\na,1,b\n")
    tab.page.get_by_label("Choose a file").set_input_files(file)
    expect(tab.page.get_by_role("alert")).to_contain_text("mended.csv was not accepted")
    file.write_text("id,duration,after\na,1,b\nb,2,\n")
    os.utime(file, (0, file.stat().st_mtime + 60))
    with tab.page.expect_file_chooser() as chooser:
        tab.press("Try again")
    chooser.value.set_files(file)
    expect(tab.finish).to_have_text("3 h")
