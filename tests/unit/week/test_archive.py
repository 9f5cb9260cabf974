import pytest

import majorant
from majorant import InputError, Schedule, formats
from majorant.document import read_plan, write_plan
from majorant.document.updates import replace_plan
from majorant.document.updates.left_out import with_left_out
from majorant.document.updates.merging import merged
from majorant.library import plan_behind

PLAN = {
    "materials": [{"id": "mix", "stock": 1, "deliveries": [{"at": 1, "amount": 4}, {"at": 30, "amount": 5}]}],
    "activities": [
        {"id": "pour", "name": "Pour", "duration": 2, "uses": ["pump"], "consumes": {"mix": 4}, "quantity": 4},
        {"id": "strip", "duration": 1, "after": [{"activity": "pour", "lag": 20}]},
        {"id": "patch", "duration": 1, "consumes": {"mix": 2}},
    ],
}
WEEK = [
    {"type": "committed"},
    {"type": "started", "activity": "pour", "at": 1},
    {"type": "finished", "activity": "pour", "at": 4, "reason": "rain"},
]
ARCHIVE = {"type": "archived", "before": 5}


def after(plan, *lists):
    schedule = majorant.solve(plan, time_limit=0)
    for updates in lists:
        schedule = majorant.replan(plan, schedule, updates, time_limit=0)
    assert majorant.verify(plan, schedule) == []
    return schedule


def starts(schedule):
    return {row.id: row.start for row in schedule.activities}


def rolled():
    return plan_behind(read_plan(PLAN), after(PLAN, WEEK, ARCHIVE))


def test_archived_work_leaves_while_its_lag_and_its_material_still_count():
    schedule = after(PLAN, WEEK, ARCHIVE)
    assert (starts(schedule), schedule.now, schedule.changes.dropped) == ({"strip": 24, "patch": 30}, 4, ())
    assert majorant.review(PLAN, schedule, 0, 5) == majorant.review(PLAN, after(PLAN, WEEK), 0, 5)


@pytest.mark.parametrize("format", ["json", "csv", "xlsx", "xml"])
def test_the_history_survives_an_export(format):
    plan = rolled()
    again = formats.read(formats.write(plan, majorant.solve(plan, time_limit=0) if format == "xml" else None, format))
    assert (again.facts.history, again.materials) == (plan.facts.history, plan.materials)


@pytest.mark.parametrize("file", [lambda: PLAN, lambda: write_plan(rolled())], ids=["the first", "an export"])
def test_an_upload_brings_no_archived_work_back_and_counts_none_twice(file):
    plan = replace_plan(rolled(), read_plan(file()))
    assert (starts(majorant.solve(plan, time_limit=0)), plan.facts.history) == (
        {"strip": 24, "patch": 30},
        rolled().facts.history,
    )


def test_a_merged_file_may_link_new_work_to_archived_work():
    new = {"id": "seal", "duration": 1, "after": [{"activity": "pour", "lag": 7}]}
    file = read_plan(with_left_out(rolled(), PLAN | {"activities": [*PLAN["activities"][1:], new]}))
    plan = replace_plan(rolled(), merged(read_plan(PLAN), file, rolled()))
    assert starts(majorant.solve(plan, time_limit=0)) == {"strip": 24, "patch": 30, "seal": 11}


def test_a_saved_schedule_keeps_the_history_for_a_new_version_of_the_plan():
    other = PLAN | {"name": "second"}
    schedule = majorant.replan(other, Schedule.from_json(after(PLAN, WEEK, ARCHIVE).to_json()), [])
    assert majorant.review(other, Schedule.from_json(schedule.to_json()), 0, 5).lost_time[0].reason == "rain"


def test_an_undo_brings_archived_work_back():
    assert "pour" in starts(majorant.undo(PLAN, after(PLAN, WEEK, ARCHIVE)))


@pytest.mark.parametrize(
    "update", [{"type": "added", "activity": {"id": "pour", "duration": 1}}, {"type": "started", "activity": "pour"}]
)
def test_the_id_of_archived_work_cannot_be_used_again(update):
    with pytest.raises(InputError, match="archived"):
        after(PLAN, WEEK, ARCHIVE, update)


def test_a_machines_last_job_stays_only_while_its_changeover_binds():
    plan = {
        "resources": [{"id": "line", "changeover": {"red": {"white": 5}}}],
        "activities": [{"id": id, "duration": 2, "uses": ["line"], "family": id} for id in ("red", "white")],
    }
    done = {"type": "finished", "activity": "red", "at": 2}
    assert starts(after(plan, done, ARCHIVE)) == {"red": 0, "white": 7}
    assert starts(after(plan, done, ARCHIVE | {"at": 8})) == {"white": 8}


def test_work_that_is_presumed_done_is_archived_with_its_evidence():
    plan = {
        "replanning": {"missing_reports": "presume"},
        "activities": [
            {"id": "a", "duration": 1},
            {"id": "b", "duration": 1, "after": "a"},
            {"id": "c", "duration": 9},
        ],
    }
    assert list(starts(after(plan, {"type": "finished", "activity": "b", "at": 2}, ARCHIVE))) == ["c"]


def test_one_list_can_archive_everything_add_the_next_week_and_commit():
    plan = {"activities": [{"id": "a", "duration": 2, "uses": ["rig"]}]}
    updates = [
        {"type": "finished", "activity": "a", "at": 2},
        ARCHIVE,
        {"type": "added", "activity": {"id": "b", "duration": 3, "uses": ["rig"]}},
        {"type": "committed"},
        {"type": "finished", "activity": "b", "at": 6},
    ]
    assert [(x.id, x.planned_finish) for x in majorant.review(plan, after(plan, updates), 2, 5).missed] == [("b", 5)]
