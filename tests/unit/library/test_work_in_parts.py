"""Pauses, changes of machine, retained logic and presumptions."""

from itertools import permutations

import pytest
from msgspec.structs import replace

import majorant
from majorant.document import write_plan
from majorant.library import plan_behind
from tests.stories import entry, link, plan_of, problems_of, scheduled, times, update, warning_codes, work

LATHES = [{"one_of": {"fast": 6, "slow": 12}}]
PRESUMING = {"replanning": {"missing_reports": "presume"}}


def parts(schedule, id):
    return [(part.start, part.finish, *part.uses) for part in entry(schedule, id).parts]


def test_what_is_left_of_paused_work_takes_another_machine_at_that_machines_pace():
    plan = plan_of(work("shaft", 6, uses=LATHES), work("pack", 1, after=["shaft"]))
    broken = [update("started", "shaft", at=0, uses=["fast"]), update("down", resource="fast", at=2, until=50)]
    [warning] = scheduled(plan, broken).warnings
    assert (warning.code, warning.message.endswith('could end 44 hours sooner on "slow".')) == ("stuck", True)
    schedule = scheduled(plan, broken, [update("paused", "shaft")])
    assert (parts(schedule, "shaft"), times(schedule, "pack")) == ([(0, 2, "fast"), (2, 10, "slow")], (10, 11))
    assert (entry(schedule, "shaft").paused, schedule.sequences) == (True, {"slow": ["shaft"]})
    assert (schedule.critical_path, majorant.verify(plan, schedule)) == (["shaft", "pack"], [])


def test_the_reports_on_paused_work_give_the_same_parts_in_any_order():
    plan = plan_of(work("shaft", 6, uses=LATHES))
    reports = [
        update("started", "shaft", at=1, uses=["fast"]),
        update("paused", "shaft", at=3),
        update("started", "shaft", at=5, uses=["slow"]),
        update("progress", "shaft", at=7, remaining=2, uses=["fast"]),
    ]
    for order in permutations(reports):
        schedule = scheduled(plan, *([report] for report in order))
        assert parts(schedule, "shaft") == [(1, 3, "fast"), (5, 7, "slow"), (7, 9, "fast")], order
        assert (times(schedule, "shaft"), entry(schedule, "shaft").paused) == ((1, 9), False)


def test_correcting_when_paused_work_was_taken_up_turns_now_back_though_its_start_was_never_reported():
    reports = [update("paused", "a", at=3, remaining=3), update("started", "a", at=12), update("started", "a", at=10)]
    schedule = scheduled(plan_of(work("a", 8)), *([report] for report in reports))
    assert (schedule.now, schedule.finish) == (10, 13)


def test_work_that_is_paused_and_started_again_without_times_runs():
    plan = plan_of(work("a", 4, uses=["rig"]))
    schedule = scheduled(plan, [update("started", "a", at=0), update("clock", at=1)], [update("paused", "a")])
    assert entry(schedule, "a").paused
    assert not entry(majorant.replan(plan, schedule, update("started", "a")), "a").paused


def test_a_link_from_the_start_of_paused_work_counts_from_its_first_start():
    plan = plan_of(work("trench", 8), work("pipe", 2, after=[link("trench", "SS", 3)]))
    schedule = scheduled(plan, [update("started", "trench", at=0), update("paused", "trench", at=2, resumes=30)])
    assert (times(schedule, "pipe"), entry(schedule, "pipe").held_by.activity) == ((3, 5), "trench")


def test_running_work_that_must_finish_after_planned_work_lets_that_have_the_rig():
    plan = plan_of(work("a", 5, uses=["rig"]), work("b", 2, uses=["rig"], after=[link("a", "FF")]))
    schedule = scheduled(plan, [update("started", "b", at=0)])
    assert (parts(schedule, "b"), times(schedule, "a"), times(schedule, "b")) == ([(0, 2, "rig")], (2, 7), (0, 7))


def test_the_verifier_refuses_a_part_that_is_too_short_or_overlaps_other_work():
    plan = plan_of(work("long", 6, uses=["m"]), work("rush", 3, uses=["m"], due=6))
    schedule = scheduled(plan, [update("started", "long", at=0), update("paused", "long", at=2)])
    long, rush = schedule.activities
    assert parts(schedule, "long") == [(0, 2, "m"), (5, 9, "m")]
    for start, finish, code in ((6, 9, "duration"), (4, 8, "capacity")):
        spoilt = replace(long, finish=finish, parts=(long.parts[0], replace(long.parts[1], start=start, finish=finish)))
        changed = replace(schedule, activities=(spoilt, rush))
        assert code in {problem.code for problem in majorant.verify(plan, changed)}


def test_finished_work_cannot_be_paused():
    plan = plan_of(work("a", 2))
    [problem] = problems_of(scheduled, plan, [update("finished", "a", at=2)], [update("paused", "a", at=3)])
    assert problem.code == "contradiction"


def test_retained_work_keeps_what_was_left_until_it_is_reported_again():
    plan = plan_of(work("frame", 10), work("wire", 4, after=["frame"]), replanning={"out_of_sequence": "retain"})
    early = [update("started", "frame", at=0), update("progress", "wire", at=2, remaining=3)]
    assert scheduled(plan, early, [update("clock", at=6)]).finish == 13
    assert parts(scheduled(plan, early, [update("finished", "frame", at=11)]), "wire")[-1] == (11, 14)
    taken_up = [update("finished", "frame", at=11), update("progress", "wire", at=12, remaining=1)]
    assert (entry(schedule := scheduled(plan, early, taken_up), "wire").paused, schedule.finish) == (False, 13)


@pytest.mark.parametrize(
    "then",
    [update("retracted", "blast"), update("progress", "drill", at=5, remaining=1)],
    ids=lambda each: each["type"],
)
def test_a_presumption_is_marked_is_not_stored_and_goes_with_its_evidence_or_against_a_report(then):
    plan = plan_of(work("mark", 1), work("drill", 2, after=["mark"]), work("blast", 1, after=["drill"]), **PRESUMING)
    schedule = scheduled(plan, [update("finished", "blast", at=4)])
    assert [(row.start, row.state, row.presumed) for row in schedule.activities] == [
        (0, "finished", True),
        (1, "finished", True),
        (3, "finished", False),
    ]
    assert write_plan(plan_behind(plan, schedule))["updates"] == [update("finished", "blast", at=4)]
    drill = entry(majorant.replan(plan, schedule, then), "drill")
    assert (drill.state != "finished", drill.presumed) == (True, False)


@pytest.mark.parametrize(("fields", "code", "finish"), [({}, "missing_report", 12), (PRESUMING, "presumed", 5)])
def test_work_that_begins_on_a_broken_machine_is_asked_about_or_brings_it_up(fields, code, finish):
    plan = plan_of(work("a", 2, uses=["rig"]), work("b", 2, uses=["rig"]), **fields)
    schedule = scheduled(plan, [update("down", resource="rig", at=0, until=8), update("started", "a", at=1)])
    assert (warning_codes(schedule), schedule.finish) == ([code], finish)
