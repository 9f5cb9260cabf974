import os
import signal
import sys
from datetime import UTC, datetime, timedelta

from majorant_store.records import Origin
from tests.http_calls import Api
from tests.planted import HANGS_ONCE, KILLS_THE_SEARCH, NEVER_ENDS, plant_poison
from tests.receivers import Receiver
from tests.service import Service, eventually
from tests.shops import chain, job_shop, lasts


def test_one_id_follows_a_report_to_its_webhook_past_a_receiver_that_hangs(service):
    api = Api(service.url)
    api.put("/v1/plans/followed?wait=120", chain(a=1))
    with Receiver(trickles=True) as slow, Receiver(500) as flaky:
        stuck = [service.store.webhooks.add("followed", slow.url)[0] for _ in range(10)]
        service.store.webhooks.add("followed", flaky.url)
        api.post("/v1/plans/followed/updates", lasts("a", 2), x_request_id="from-the-rig")
        eventually(lambda: len(flaky.deliveries) == 2 and len(slow.deliveries) >= len(stuck))
        assert flaky.deliveries[1].message["request_ids"] == ["from-the-rig"]

        def trail():
            return {event["event"] for event in service.events() if "from-the-rig" in str(event)}

        eventually(lambda: trail() >= {"write queued", "write accepted", "webhook failed", "webhook delivered"})
        service.store.plans.delete("followed")


def test_a_wall_clock_plan_replans_by_itself_when_a_start_is_missed(service):
    start = datetime.now(UTC) - timedelta(minutes=1)
    plan = chain(a=1) | {"start": start.isoformat(), "clock": "wall"}
    first = Api(service.url).put("/v1/plans/on-the-wall?wait=120", plan).json
    eventually(lambda: service.store.schedules.status("on-the-wall").revision > first["revision"])
    later = service.store.schedules.latest("on-the-wall").schedule()
    assert start < datetime.fromisoformat(first["now"]) < datetime.fromisoformat(later.activities[0].start)
    assert service.store.writes.latest("on-the-wall")[0][0].reporter == "(clock)"
    service.store.plans.delete("on-the-wall")


def test_neither_a_job_that_hangs_nor_a_search_that_crashes_nor_a_stuck_what_if_stops_replanning(tmp_path):
    service = Service(tmp_path, warm_up=False, time_limit=0, lease_seconds=0.4, job_timeout=3)
    service.environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path / "planted"), *sys.path])
    plant_poison(tmp_path / "planted")
    with service:
        api, store = Api(service.url), service.store
        api.put("/v1/plans/cursed", job_shop(6, 6) | {"name": KILLS_THE_SEARCH})
        api.put("/v1/plans/p?wait=120", chain(a=1))
        os.kill(what_if_lane := service.pids("what_if")[-1], signal.SIGSTOP)
        what_if = store.what_ifs.ask("p", [lasts("a", 9)], Origin("r"))
        hanging = store.writes.post_updates("p", [lasts("a", 2) | {"meta": HANGS_ONCE}], Origin("r"))
        assert api.post("/v1/plans/p/updates?wait=120", lasts("a", 3)).json["finish"] == 3
        assert store.jobs.get(hanging.id).revision == 2
        assert "job timed out" in [event["event"] for event in service.events()]
        assert not store.jobs.get(what_if.id).decided
        os.kill(what_if_lane, signal.SIGCONT)
        eventually(lambda: store.schedules.latest("cursed").schedule().final)
        assert store.schedules.latest("cursed").schedule().warnings[-1].code == "search_abandoned"


def test_writes_that_never_end_hold_up_only_their_own_plans(tmp_path):
    service = Service(tmp_path, warm_up=False, time_limit=0)
    service.environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path / "planted"), *sys.path])
    plant_poison(tmp_path / "planted")
    with service:
        api, stuck = Api(service.url), []
        for plan in ("first", "second", "third", "free"):
            api.submit(f"/v1/plans/{plan}", chain(a=1))
        for hours, plan in enumerate(("first", "second", "third"), start=2):
            stuck.append(service.store.writes.post_updates(plan, [lasts("a", 2) | {"meta": NEVER_ENDS}], Origin("r")))
            assert api.report("/v1/plans/free", lasts("a", hours))["finish"] == hours
        assert not any(service.store.jobs.get(job.id).decided for job in stuck)
