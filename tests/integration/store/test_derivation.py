"""The plan in force is the upload with the writes since, and can be derived again without any of them."""

import pytest

from majorant.document import read_plan
from majorant.errors import InputError
from majorant_store import keys
from majorant_store.derivation import CHECKPOINT_EVERY, RECENT_CHECKPOINTS, SPREAD_CHECKPOINTS
from majorant_store.keys import Lane
from tests.shops import chain, lasts
from tests.stories import update

WRITES = [
    chain(a=2, b=3, c=4),
    [lasts("a", 5)],
    [update("added", {"id": "d", "duration": 1, "after": ["c"]})],
    [update("started", "a", at=1)],
    [update("removed", "b")],
    chain(a=6, b=3, c=7),
    [update("finished", "a", at=8), lasts("c", 9)],
    [update("pinned", "c", start=20)],
]


def send(harness, writes, plan):
    for write in writes:
        harness.put(write, plan=plan) if isinstance(write, dict) else harness.post(*write, plan=plan)
        harness.work(Lane.REPLAN)
    return harness.store.plans.source(plan)[0].plan()


@pytest.mark.parametrize("last", [5, len(WRITES)])
def test_a_plan_without_one_write_is_the_plan_that_never_had_it(harness, last):
    whole = send(harness, WRITES[:last], "p")
    assert harness.store.plans.current("p")[0] == whole
    for revision in range(2, last + 1):
        expected = send(harness, WRITES[: revision - 1] + WRITES[revision:last], f"without-{revision}")
        assert harness.store.plans.without("p", [revision]) == expected, revision


def test_the_upload_is_kept_as_it_came_whatever_is_edited(harness):
    send(harness, WRITES[:5], "p")
    assert harness.store.plans.without("p", [2, 3, 4, 5]) == read_plan(WRITES[0])


def test_a_long_log_keeps_few_checkpoints_and_loses_no_write(open_harness):
    harness = open_harness(kept_writes=20)
    harness.put(chain(**{f"a{n}": 1 for n in range(100)}))
    for n in range(100):
        harness.post(*[lasts(f"a{n}", 2)] * (CHECKPOINT_EVERY // 3))
        harness.work(Lane.REPLAN)
    plans = harness.store.plans
    assert plans.source("p")[0].plan().activities == read_plan(chain(**{f"a{n}": 2 for n in range(100)})).activities
    assert harness.store.redis.hlen(keys.of_plan("p").checkpoints) <= RECENT_CHECKPOINTS + SPREAD_CHECKPOINTS + 1
    assert (
        plans.without("p", [90]).activities
        == read_plan(chain(**{f"a{n}": 1 if n == 88 else 2 for n in range(100)})).activities
    )
    with pytest.raises(InputError, match="Revision 5 is not among the writes that are kept"):
        plans.without("p", [5])


def test_a_backup_keeps_the_uploads_and_the_writes_apart(harness, open_harness, tmp_path):
    send(harness, WRITES, "p")
    harness.store.backups.save(tmp_path / "backup.gz")
    restored = open_harness().store
    restored.backups.restore(tmp_path / "backup.gz")
    for revision in range(2, len(WRITES) + 1):
        assert restored.plans.without("p", [revision]) == harness.store.plans.without("p", [revision])
