"""A write can be withdrawn, and a mistake corrected, without leaving a trace in the schedule."""

import json
import random
from datetime import UTC, datetime, timedelta

import pytest

from majorant.document import read_plan
from majorant.verification import verify
from majorant_store.keys import Lane
from majorant_store.records import CLOCK, Origin, Upload
from majorant_store.store import Store
from tests.shops import chain, job_shop, lasts
from tests.stories import as_it_stands, entry, update, warning_codes

SHOP = job_shop(8, 6)


def plan_in_force(harness, plan="p"):
    derived = harness.store.plans.source(plan)[0].plan()
    assert harness.store.plans.current(plan)[0] == derived
    return derived


def send(harness, *writes, plan="p"):
    """The final schedule after each."""
    schedules = []
    for write in writes:
        job = harness.put(write, plan=plan) if isinstance(write, dict) else harness.post(*write, plan=plan)
        assert harness.settle(job).state == "done"
        schedules.append(harness.schedule(plan))
    return schedules


def refusal(harness, job):
    (problem,) = harness.settle(job).problems
    return problem.message


def test_each_undo_gives_the_very_schedule_before_one_more_write(harness):
    writes = [SHOP, [lasts("j0-0", 400)], [update("pinned", "j1-0", start=300)], job_shop(7, 6, seed=1)]
    for revision, expected in enumerate(reversed(send(harness, *writes)[:-1]), 5):
        harness.undo()
        harness.work(Lane.REPLAN)
        undone = harness.schedule()
        assert (as_it_stands(undone), undone.revision, undone.final) == (as_it_stands(expected), revision, True)
        assert undone.changes.summary.startswith("A write was undone.")
    assert plan_in_force(harness) == read_plan(SHOP)
    assert "first upload cannot be undone" in refusal(harness, harness.undo())


def test_a_schedule_that_reflects_a_withdrawn_write_is_not_brought_back(harness):
    first, *_ = send(harness, SHOP, [lasts("j0-0", 400)], [lasts("j1-0", 300)])
    harness.settle(harness.undo(2))
    assert verify(plan_in_force(harness), harness.schedule()) == []
    harness.settle(harness.undo())
    assert as_it_stands(harness.schedule()) == as_it_stands(first)


def test_writes_that_no_longer_fit_fall_away_and_are_named(harness):
    added = update("added", {"id": "d", "duration": 1})
    send(harness, SHOP, [added], [lasts("d", 5), lasts("j0-0", 1)], [lasts("j1-0", 300)])
    harness.settle(harness.undo(2))

    send(harness, SHOP, [lasts("j1-0", 300)], plan="never")
    assert plan_in_force(harness) == plan_in_force(harness, "never")
    (warning,) = harness.schedule().warnings
    assert harness.schedule().final
    assert warning.message.startswith("Without revision 2, revision 3 no longer fits")
    assert harness.store.writes.withdrawn("p") == {2: 5, 3: 5}
    send(harness, [lasts("j2-0", 9)])
    harness.settle(harness.undo())
    assert warning_codes(harness.schedule()) == []


def test_only_a_write_that_stands_can_be_undone(harness):
    send(harness, chain(a=1), [lasts("a", 2)])
    harness.settle(harness.undo())
    assert "withdrawn already, by revision 3" in refusal(harness, harness.undo(2))
    assert "is an undo" in refusal(harness, harness.undo(3))
    assert "Revision 9 is not among" in refusal(harness, harness.undo(9))
    assert harness.schedule().revision == 3


def test_an_undo_counts_once_and_takes_its_turn_among_waiting_writes(harness):
    send(harness, chain(a=1, b=1, c=1))
    harness.post(lasts("a", 2))
    harness.post(lasts("b", 20))
    assert harness.undo(key="k").id == harness.undo(key="k").id
    harness.settle(harness.post(lasts("c", 4)))
    assert (harness.schedule().revision, harness.schedule().finish) == (5, 7)


def test_a_search_that_the_mistake_cut_short_goes_on_after_the_undo(harness):
    harness.put(SHOP)
    harness.work(Lane.REPLAN)
    rough = harness.schedule()
    harness.post(lasts("j0-0", 400))
    harness.undo()
    harness.work(Lane.REPLAN)
    assert as_it_stands(harness.schedule()) == as_it_stands(rough)
    harness.work()
    assert harness.schedule().final and harness.schedule().finish < rough.finish


def test_on_the_wall_clock_an_undo_passes_over_the_clock_and_does_not_turn_it_back(harness):
    start = datetime.now(UTC) - timedelta(hours=1)
    send(harness, chain(a=1, b=1) | {"start": start.isoformat(), "clock": "wall"}, [lasts("a", 9)])
    harness.settle(harness.post(update("clock", at=start.isoformat()), reporter=CLOCK))
    now = plan_in_force(harness).facts.now
    harness.settle(harness.undo())
    assert harness.store.writes.withdrawn("p") == {2: 4}
    assert plan_in_force(harness).facts.now >= now
    assert verify(plan_in_force(harness), harness.schedule()) == []


def test_a_backup_keeps_what_is_withdrawn_and_what_can_still_be(harness, open_harness, tmp_path):
    first, *_ = send(harness, SHOP, [lasts("j0-0", 400)], job_shop(7, 6))
    harness.settle(harness.undo())
    harness.undo()
    harness.store.backups.save(tmp_path / "backup.gz")
    restored = open_harness()
    restored.store.backups.restore(tmp_path / "backup.gz")
    restored.work()
    assert restored.store.writes.withdrawn("p") == {2: 5, 3: 4}
    assert as_it_stands(restored.schedule()) == as_it_stands(first)


@pytest.mark.parametrize("seed", range(8))
def test_any_undos_leave_the_plan_that_never_had_those_writes(harness, seed):
    chance, first = random.Random(seed), chain(a=1, b=1, c=1)
    send(harness, first)
    reader, standing = Store(harness.store.settings), {}
    for revision in range(2, 22):
        if standing and chance.random() < 0.35:
            target = chance.choice([None, *standing])
            job = harness.undo(target)
            del standing[target or max(standing)]
        elif chance.random() < 0.2:
            standing[revision] = chain(a=revision, b=1, c=1)
            job = harness.put(standing[revision])
        else:
            # The long lists bring checkpoints about.
            standing[revision] = [lasts(chance.choice("abc"), revision)] * chance.choice((1, 150))
            job = harness.post(*standing[revision])
        assert harness.settle(job).revision == revision
        reader.plans.current("p")
    send(harness, first, *standing.values(), plan="never")
    assert plan_in_force(harness) == reader.plans.current("p")[0] == plan_in_force(harness, "never")
    reader.close()


@pytest.mark.parametrize(
    ("mistake", "correction"),
    [
        (lasts("j0-0", 900), lasts("j0-0", SHOP["activities"][0]["duration"])),
        (update("pinned", "j0-0", start=900), update("unpinned", "j0-0")),
        (update("down", resource="m0", at=0, until=500), update("retracted", resource="m0")),
    ],
)
def test_a_correction_brings_back_the_orders_from_before_the_mistake(harness, mistake, correction):
    before, mistaken = send(harness, SHOP, [mistake])
    assert mistaken.sequences != before.sequences
    harness.post(correction)
    harness.work(Lane.REPLAN)
    assert (harness.schedule().finish, harness.schedule().sequences) == (before.finish, before.sequences)
    harness.work()
    after = harness.schedule()
    assert after.finish < before.finish or entry(after, "j0-0") == entry(before, "j0-0")
    assert after.changes.saved == after.changes.finish_in_old_order - after.finish > 0


def test_a_merge_inherits_the_options_of_the_last_upload_that_stands(harness, open_harness, tmp_path):
    document, writes = json.dumps(chain(a=1)).encode(), harness.store.writes
    for unit in ("days", "minutes"):
        writes.put_plan("p", Upload(document, {"unit": unit}), Origin("r"))
    read_too_soon = writes.put_plan("p", Upload(document, merges=True), Origin("r"))
    assert "other reading options" in refusal(harness, read_too_soon)
    harness.settle(harness.undo())
    harness.store.backups.save(tmp_path / "backup.gz")
    restored = open_harness().store
    restored.backups.restore(tmp_path / "backup.gz")
    assert restored.plans.reading_options("p") == harness.store.plans.reading_options("p") == {"unit": "days"}
