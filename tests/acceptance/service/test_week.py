"""Two weeks of a mine and a workshop's day, through the real service."""

import json
from collections import Counter
from datetime import datetime, timedelta
from io import BytesIO
from itertools import cycle
from urllib.request import ProxyHandler, build_opener
from uuid import uuid4

import openpyxl
import pytest

from majorant.client import Client
from majorant_api.routes.week import PRINTABLE
from tests.locations import ROOT

HOUR, SHIFT = timedelta(hours=1), timedelta(hours=12)
OPEN = timedelta(hours=10.5)  # of each shift
moment = datetime.fromisoformat


def settled(client, plan):
    return next(schedule for schedule in client.watch(plan) if schedule.final)


def slip(client, plan):
    return next(each["slip"] for each in client.plans() if each["id"] == plan)


def example_mine():
    mine = json.loads((ROOT / "examples/mine.json").read_text())
    mine["shifts"] = [{"id": "day", "from": "07:00", "to": "19:00"}, {"id": "night", "from": "19:00", "to": "07:00"}]
    for activity in mine["activities"]:
        activity["kind"] = activity["id"].rpartition("-")[2]
        activity |= {"quantity": 50 * activity["duration"]} if activity["kind"] == "muck" else {}
    return mine


def next_weeks_work(mine):
    def renamed(link):
        return f"2/{link}" if isinstance(link, str) else link | {"activity": f"2/{link['activity']}"}

    fresh = ({k: v for k, v in each.items() if k not in ("due", "not_before")} for each in mine["activities"])
    work = (each | {"id": f"2/{each['id']}", "after": list(map(renamed, each.get("after", ())))} for each in fresh)
    return [{"type": "added", "activity": each} for each in work]


def work_a_shift(client, plan, begins, machine, reason):
    """A machine breaks down for two hours, and the crews follow the schedule that comes of it."""
    down = {"type": "down", "resource": machine, "from": begins + HOUR, "until": begins + 3 * HOUR, "reason": reason}
    rows, ends, reports = client.report(plan, down).schedule.activities, begins + SHIFT, []
    for row in rows:
        if row.state == "planned" and moment(row.start) < ends:
            reports.append({"type": "started", "activity": row.id, "at": row.start, "uses": list(row.uses)})
        if row.state != "finished" and moment(row.start) < ends and moment(row.finish) <= ends:
            reports.append({"type": "finished", "activity": row.id, "at": row.finish})
    client.report(plan, [*reports, {"type": "clock", "at": ends, "note": f"after {machine}"}])


def check_review(review, log, baseline, tonnes, start, end):
    finished = {row["activity"]: moment(row["at"]) for row in log if row["type"] == "finished"}
    planned = {id for id, finish in baseline.items() if start < finish <= end}
    done = {id for id, finish in finished.items() if start < finish <= end}
    kept = {id for id in planned if id in finished and finished[id] <= end}
    assert (review["planned"], review["kept"], review["unplanned"]) == (len(planned), len(kept), len(done - planned))
    assert review["compliance"] == (len(kept) / len(planned) if planned else None)
    assert {each["id"] for each in review["missed"]} == planned - kept
    sums = [sum(tonnes.get(id.removeprefix("2/"), 0) for id in ids) for ids in (planned, done)]
    assert review["quantities"] == [{"kind": "muck", "planned": sums[0], "done": sums[1]}] * any(sums)
    by_reason, by_machine = Counter(), Counter()
    for row in (row for row in log if row["type"] == "down" and start <= moment(row["from"]) < end):
        hours = (moment(row["until"]) - moment(row["from"])) / HOUR
        by_reason[row["reason"]] += hours
        by_machine[row["resource"], row["reason"]] += hours
    assert {each["reason"]: each["time"] for each in review["lost_time"]} == by_reason
    assert {(each["resource"], each["reason"]): each["time"] for each in review["lost_by_resource"]} == by_machine


def check_handover(handover, log, schedule, start, end):
    begun, finished = ({x["activity"]: moment(x["at"]) for x in log if x["type"] == t} for t in ("started", "finished"))
    assert (moment(handover["shift"]["from"]), moment(handover["next_shift"]["from"])) == (start, end)
    assert {job["id"] for job in handover["done"]} == {id for id, at in finished.items() if start < at <= end}
    assert {job["id"] for job in handover["running"]} == begun.keys() - finished.keys()
    assert [note["type"] for note in handover["notes"]] == ["down", "clock"]
    assert handover["down"] == []
    rows = {row.id: row for row in schedule.activities}
    for job in (job for job in handover["running"] if job["uses"] and moment(job["finish"]) <= end + OPEN):
        assert job["remaining"] == (moment(rows[job["id"]].finish) - end) / HOUR
    for each in (each for each in handover["next"] if each["resource"] not in (None, "miners")):
        assert each["jobs"][0]["id"] == next(x for x in schedule.sequences[each["resource"]] if x not in finished)


def test_two_weeks_of_a_mine_are_reviewed_as_their_log_adds_up(start_service):
    service = start_service(time_limit=0, kept_revisions=3)
    client, mine = Client(service.url), example_mine()
    tonnes = {each["id"]: each.get("quantity", 0) for each in mine["activities"]}
    troubles = zip(cycle(["jumbo-1", "loader-1", "charger-1"]), cycle(["hose", "tyre"]))
    begins, weeks, missed = moment(client.submit("mine", mine).schedule.now), [], []
    for week in (1, 2):
        if week == 2:
            settled(client, "mine")
            slipped = slip(client, "mine")
            client.report("mine", next_weeks_work(mine))
            archived = client.report("mine", {"type": "archived", "before": begins}).schedule
            assert slip(client, "mine") == slipped > 0
            assert len(archived.changes.removed) > 50
        rows = settled(client, "mine").activities
        client.report("mine", {"type": "committed", "name": f"week {week}"})
        assert slip(client, "mine") == 0
        baseline = {row.id: moment(row.finish) for row in rows if row.state != "finished"}
        weeks.append((baseline, tonnes, begins, begins + 14 * SHIFT))
        for _ in range(14):
            work_a_shift(client, "mine", begins, *next(troubles))
            schedule, handover, log = settled(client, "mine"), client.handover("mine"), list(client.log("mine"))
            check_handover(handover, log, schedule, begins, begins + SHIFT)
            check_review(handover["review"], log, baseline, tonnes, begins, begins + SHIFT)
            missed += handover["review"]["missed"]
            begins += SHIFT
    assert missed
    client.submit("copy", client.plan("mine"))
    for week in weeks:
        review = client.review("mine", *week[2:])
        check_review(review, log, *week)
        assert review["planned"] > 50
        assert review == client.review("copy", *week[2:])
    sheet = openpyxl.load_workbook(BytesIO(client.page("mine", "sheet", "xlsx", at=weeks[0][2]))).active
    first_shift = {x["activity"] for x in log if x["type"] == "started" and moment(x["at"]) < weeks[0][2] + SHIFT}
    assert {
        job for job, *_ in sheet.iter_rows(min_col=2, values_only=True) if str(job).startswith("640")
    } == first_shift


def test_undoing_a_commitment_brings_the_slip_back(service):
    client, plan = Client(service.url), uuid4().hex
    client.submit(plan, {"activities": [{"id": "a", "duration": 2, "uses": ["rig"]}]})
    added = {"type": "added", "activity": {"id": "b", "duration": 50, "after": ["a"]}}
    slips = []
    for write in ([added, {"type": "duration", "activity": "a", "duration": 5}], {"type": "committed"}, None):
        client.report(plan, write) if write else client.undo(plan)
        slips.append(slip(client, plan))
    assert slips == [3, 0, 3]


def test_a_page_to_print_may_have_its_style_and_no_script(service):
    plan = uuid4().hex
    Client(service.url).submit(plan, {"activities": [{"id": "<script>", "duration": 2}]})
    with build_opener(ProxyHandler({})).open(f"{service.url}/v1/plans/{plan}/sheet?format=html") as reply:
        assert reply.headers.get_all("Content-Security-Policy") == [PRINTABLE]
        assert b"<td>&lt;script&gt;</td>" in reply.read()


def open_orders(shop, without=()):
    """As a shop's own system lists them each morning."""
    lines = ["id,duration,after,uses,due"]
    for each in (each for each in shop["activities"] if each["id"] not in without):
        machine = each["uses"][0] if isinstance(each["uses"][0], str) else next(iter(each["uses"][0]["one_of"]))
        due = "2027-02-02T06:00" if "due" in each else ""
        after = ";".join(link if isinstance(link, str) else link["activity"] for link in each.get("after", ()))
        lines.append(f"{each['id']},{each['duration']}m,{after},{machine},{due}")
    return "\n".join(lines).encode()


def test_a_workshop_goes_from_its_daily_table_to_a_quote_and_an_applied_remedy(service):
    client, plan, shop = Client(service.url), uuid4().hex, json.loads((ROOT / "examples/workshop.json").read_text())
    client.submit(plan, open_orders(shop), start=shop["start"], timezone=shop["timezone"], week="mon-fri 06:00-22:00")
    client.report(plan, {"type": "finished", "activity": "101-saw", "at": "2027-02-01T08:00"})
    client.submit(plan, open_orders(shop, without=["101-saw"]), merge=True)
    today = settled(client, plan)

    rush = {"type": "added", "activity": {"id": "rush", "duration": "5h", "uses": ["cnc-lathe"]}}
    quote = client.quote(plan, rush)
    assert moment(quote["soonest"]["finish"]) == moment(today.now) + 5 * HOUR < moment(quote["without_delay"]["finish"])
    assert quote["soonest"]["delayed"]

    latest = max(today.activities, key=lambda row: row.late or 0)
    assert client.why(plan, latest.id)["chain"][0]["activity"] == latest.id
    remedies = client.remedies(plan)["remedies"]
    for remedy in remedies:
        preview = client.what_if(plan, remedy["updates"])
        assert (preview.finish, preview.lateness) == (remedy["finish"], pytest.approx(remedy["lateness"]))
    applied = client.report(plan, remedies[0]["updates"]).schedule
    assert (applied.finish, applied.lateness, applied.final) == (remedies[0]["finish"], remedies[0]["lateness"], True)
    assert applied.lateness < today.lateness
