from contextlib import closing

from prometheus_client.parser import text_string_to_metric_families

from majorant_store.exposition import exposition
from majorant_store.settings import Settings
from majorant_store.store import Store
from tests.shops import chain, lasts


def scrape(store, **options):
    families = text_string_to_metric_families(exposition(store, **options)[0].decode())
    samples = (sample for family in families for sample in family.samples)
    return {(sample.name.removeprefix("majorant_"), *sample.labels.values()): sample.value for sample in samples}


def test_every_process_reports_the_totals_of_all(harness, open_harness):
    other = open_harness(redis=harness.store.settings.redis).store
    harness.store.meter.request("/v1/plans", "GET", 200, 0.02)
    other.meter.request("/v1/plans", "GET", 200, 2)
    other.meter.request("/v1/plans", "BREW", 405, 0)
    other.meter.flush()
    series = scrape(harness.store)
    assert series | {("redis_memory_bytes",): 0} == scrape(other) | {("redis_memory_bytes",): 0}  # which never rests
    assert series["http_requests_total", "GET", "/v1/plans", "200"] == 2
    assert series["http_requests_total", "other", "/v1/plans", "405"] == 1
    buckets = [series["http_request_duration_seconds_bucket", le, "GET", "/v1/plans"] for le in ("0.01", "1.0", "+Inf")]
    assert buckets == [0, 1, 2]


def test_jobs_and_the_queue_are_counted(harness):
    harness.put(chain(a=1))
    harness.post(lasts("nobody", 1))
    waiting = scrape(harness.store)
    harness.work()
    done = scrape(harness.store)
    assert (waiting["queue_depth",], done["queue_depth",], done["oldest_job_age_seconds",]) == (2, 0, 0)
    assert [done["jobs_total", outcome] for outcome in ("done", "rejected", "set_aside")] == [1, 1, 0]
    assert (done["first_schedule_seconds_count",], done["final_schedule_seconds_count",]) == (1, 1)
    assert (done["validation_failures_total", "unknown_activity"], done["verifier_failures_total",]) == (1, 0)


def test_a_plan_has_its_figures_until_it_is_deleted(harness):
    harness.put({"activities": [{"id": "a", "duration": 2, "due": 3}, {"id": "b", "duration": 1, "after": ["a"]}]})
    harness.work()
    harness.post({"type": "started", "activity": "a", "at": 0}, {"type": "clock", "at": 4})
    harness.work()
    series = scrape(harness.store)
    names = ("finish_seconds", "slip_seconds", "gap_seconds", "late_activities", "overrunning_activities")
    assert [series[f"plan_{name}", "p"] for name in names] == [5 * 3600, 2 * 3600, 0, 1, 1]
    assert not [key for key in scrape(harness.store, visible=lambda plan: False) if "p" in key]
    harness.store.plans.delete("p")
    assert not [key for key in scrape(harness.store) if "p" in key]


def test_time_saved_adds_up_over_the_revisions(harness):
    rig = [{"id": id, "duration": 4, "uses": ["rig"]} for id in "ab"]
    rest = [{"id": "after-a", "duration": 10, "after": ["a"]}, {"id": "after-b", "duration": 1, "after": ["b"]}]
    harness.put({"activities": rig + rest})
    for update in (lasts("after-b", 20), lasts("after-a", 30), lasts("a", 4)):
        harness.work()
        harness.post(update)
    harness.work()
    assert scrape(harness.store)["plan_saved_seconds", "p"] == (4 + 4) * 3600


def test_each_machine_has_its_state_and_the_share_of_its_next_day_that_is_taken(harness):
    work = [
        {"id": "drill", "duration": 8, "uses": ["jumbo"]},
        {"id": "haul", "duration": 12, "uses": [{"resource": "trucks", "amount": 2}], "after": ["drill"]},
        {"id": "bolt", "duration": 100, "uses": ["bolter"]},
    ]
    resources = [{"id": "jumbo"}, {"id": "trucks", "capacity": 4}, {"id": "bolter"}]
    harness.put({"resources": resources, "activities": work})
    harness.work()
    harness.post(
        {"type": "started", "activity": "drill", "at": 0},
        {"type": "down", "resource": "bolter", "at": 2, "until": 20},
        {"type": "down", "resource": "trucks", "amount": 1, "at": 2},
    )
    harness.work()
    series = scrape(harness.store)
    states = {key[2]: key[3] for key, value in series.items() if key[0] == "resource_state" and value}
    assert states == {"jumbo": "working", "trucks": "idle", "bolter": "down"}
    trucks = round(12 * 2 / (24 * 4 - 8), 4)  # one is taken to be down for eight hours
    assert [series["resource_load_ratio", "p", each["id"]] for each in resources] == [6 / 24, trucks, 6 / 6]


def test_a_worker_counts_as_live_until_it_leaves_or_falls_silent(harness):
    for worker, seconds in (("staying", 600), ("leaving", 600), ("silent", -1)):
        harness.store.health.worker_is_alive(worker, seconds)
    harness.store.health.worker_has_left("leaving")
    assert scrape(harness.store)["workers",] == 1


def test_a_redis_that_could_lose_a_write_is_reported(harness):
    assert harness.store.health.durability_risks() == ["appendfsync is no, not always"]
    assert (scrape(harness.store)["redis_up",], scrape(harness.store)["redis_durable",]) == (1, 0)


def test_with_redis_away_the_page_says_only_that(tmp_path):
    with closing(Store(Settings(redis=f"unix://{tmp_path}/nothing"))) as store:
        assert scrape(store) == {("redis_up",): 0}
