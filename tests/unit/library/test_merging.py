"""A merged upload changes only what the file changed."""

import json
from functools import partial

import pytest

from majorant.document import read_plan, write_plan
from majorant.document.updates import apply_updates, replace_plan
from majorant.document.updates.left_out import with_left_out
from majorant.document.updates.merging import merged
from majorant.formats import read
from majorant.model.plan import HOUR, Link
from majorant.replanning import repair
from tests.locations import ROOT
from tests.shops import lasts
from tests.stories import OFFICE_HOURS, link, problems_of, times, update, warning_codes, work

DRILL, CHARGE, MUCK = work("drill", 2, uses="jumbo"), work("charge", 1, after="drill"), work("muck", 3, after="charge")


def document(*activities, **fields):
    return {"activities": list(activities), **fields}


ROUND = document(DRILL, CHARGE, MUCK)


def after_merging(last, updates, new):
    current = apply_updates(read_plan(last), updates)
    file = new if isinstance(new, bytes) else json.dumps(new).encode()
    return replace_plan(current, merged(read_plan(last), read(file, complete=partial(with_left_out, current)), current))


def hours(plan):
    return {row.id: row.finish - row.start for row in repair(plan).schedule.activities}


@pytest.mark.parametrize("name", ["mine", "building-site", "workshop", "book-table"])
def test_the_same_file_again_changes_nothing(name):
    last = json.loads((ROOT / "examples" / f"{name}.json").read_text())
    a, b, *_ = (each["id"] for each in write_plan(read_plan(last))["activities"])
    edits = [lasts(a, "90m"), update("removed", b), update("added", work("extra", 1, after=a))]
    assert write_plan(after_merging(last, edits, last)) == write_plan(apply_updates(read_plan(last), edits))


def test_edits_and_the_files_own_changes_both_stand():
    edits = [lasts("drill", 5), update("added", work("scale", 1, after="charge"), before=["muck"])]
    new = document(
        DRILL | {"name": "Drill"}, CHARGE, MUCK | {"duration": 4, "after": ["charge", "vent"]}, work("vent", 1)
    )
    plan = after_merging(ROUND, edits, new)
    assert hours(plan) == {"drill": 5, "charge": 1, "muck": 4, "scale": 1, "vent": 1}
    assert {each.predecessor for each in plan.activities["muck"].after} == {"charge", "scale", "vent"}
    assert (plan.activities["drill"].name, plan.warnings) == ("Drill", ())


def test_where_both_changed_the_same_thing_the_file_wins_and_a_warning_says_so():
    plan = after_merging(ROUND, [lasts("drill", 5)], document(DRILL | {"duration": 7}, CHARGE, MUCK))
    assert hours(plan)["drill"] == 7
    assert [(each.code, each.activities) for each in plan.warnings] == [("edit_overruled", ("drill",))]


def test_what_an_update_removed_stays_removed():
    last = ROUND | {"updates": [update("pinned", "drill", start=5)]}
    edits = [update("removed", "charge"), update("unpinned", "drill")]
    plan = after_merging(last, edits, last | document(DRILL, CHARGE | {"duration": 9}, MUCK))
    assert (list(plan.activities), plan.facts.pins) == (["drill", "muck"], {})
    assert plan.activities["muck"].after == (Link("drill"),)
    assert "still_removed" in warning_codes(plan)


def test_what_the_file_drops_goes_unless_added_work_needs_it():
    last = document(DRILL, work("haul", 1, uses="truck"), work("bolt", 1, uses="bolter"))
    plan = after_merging(last, [update("added", work("more", 1, uses="truck", after="haul"))], document(DRILL))
    assert (set(plan.activities), set(plan.resources)) == ({"drill", "more"}, {"jumbo", "truck"})
    assert "edit_overruled" in warning_codes(plan)


@pytest.mark.parametrize(
    "new",
    [
        document(work("strip", 1, after=link("pour", lag=10))),
        document(work("strip", 1)),
        b"id,duration,after\nstrip,1,pour FS+10h\n",
    ],
)
def test_finished_work_may_be_left_out_and_its_lag_still_binds(new):
    last = document(work("pour", 2, uses="pump"), work("strip", 1, after=link("pour", lag=10)))
    schedule = repair(after_merging(last, [update("finished", "pour", at=3)], new)).schedule
    assert (times(schedule, "pour")[1], times(schedule, "strip")) == (3, (13, 14))


def test_unfinished_or_unknown_work_cannot_be_named_and_left_out():
    (problem,) = problems_of(after_merging, ROUND, [], document(CHARGE, MUCK))
    assert problem.message.startswith('"charge" comes after "drill", which is left out and has not finished.')
    (problem,) = problems_of(after_merging, ROUND, [], document(DRILL, CHARGE | {"after": "drll"}, MUCK))
    assert 'Did you mean "drill"?' in problem.message


def test_another_unit_or_start_is_not_a_change_to_every_activity():
    last = document(work("a", 2, not_before="2027-01-05T08:00"), work("b", 1)) | OFFICE_HOURS
    new = last | document(last["activities"][0] | {"duration": 120}, work("b", 30), unit="minutes", start="2027-01-01")
    plan = after_merging(last, [lasts("a", 5)], new)
    assert times(repair(plan).schedule, "a") == ("2027-01-05T08:00:00+00:00", "2027-01-05T13:00:00+00:00")
    assert (plan.unit, plan.activities["b"].duration) == ("minutes", HOUR // 2)


def test_a_file_that_cannot_be_compared_is_refused():
    last = document(work("1", 1, name="Drill"), work("2", 1, name="Muck"))
    renumbered = document(work("1", 1, name="Survey"), work("2", 1, name="Drill"), work("3", 1, name="Muck"))
    for new in (renumbered, document(work("1", 1, name="Muck")), last | {"start": "2027-01-04"}):
        assert [problem.code for problem in problems_of(after_merging, last, [], new)] == ["cannot_merge"]
