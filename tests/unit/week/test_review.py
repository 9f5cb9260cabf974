import pytest

import majorant
from majorant import InputError
from majorant.week.pages import page_of
from majorant.week.printing import printed

PLAN = {
    "shifts": [{"id": "day", "from": "00:00", "to": "08:00"}, {"id": "late", "from": "08:00", "to": "16:00"}],
    "activities": [
        {"id": "a", "quantity": 400, "rate": 100, "kind": "muck", "uses": ["loader"], "location": "north"},
        {"id": "b", "quantity": 400, "rate": 100, "kind": "muck", "uses": ["loader"], "after": ["a"]},
        {"id": "c", "duration": 2, "uses": ["rig"], "after": ["b"]},
    ],
}
SHIFT = [
    {"type": "committed", "name": "week 1"},
    {"type": "started", "activity": "a", "at": 0},
    {"type": "down", "resource": "loader", "at": 1, "reason": "hose", "note": "<b>burst</b>"},
    {"type": "up", "resource": "loader", "at": 3},
    {"type": "finished", "activity": "a", "at": 7, "reason": "oversize"},
    {"type": "started", "activity": "b", "at": 7},
    {"type": "progress", "activity": "b", "at": 8, "done": 100},
]


def after(updates, plan=PLAN):
    return majorant.replan(plan, majorant.solve(plan), updates)


def lost(review):
    return {each.reason: each.time for each in review.lost_time}


def test_a_review_counts_compliance_quantities_and_lost_time():
    review = majorant.review(PLAN, after(SHIFT), 0, 8)
    assert (review.compliance, [each.id for each in review.missed]) == (0.5, ["b"])
    assert [(each.kind, each.planned, each.done) for each in review.quantities] == [("muck", 800, 500)]
    assert lost(review) == {"hose": 2, "oversize": 1}


def test_the_quantities_of_two_periods_add_up():
    schedule = after([*SHIFT, {"type": "finished", "activity": "b", "at": 11}])
    assert [majorant.review(PLAN, schedule, *each).quantities[0].done for each in ((0, 8), (8, 16))] == [500, 300]


def test_committing_again_changes_no_review_of_the_time_before():
    schedule = after([*SHIFT, {"type": "committed"}, {"type": "finished", "activity": "b", "at": 11}])
    assert [majorant.review(PLAN, schedule, *each).compliance for each in ((0, 8), (8, 12))] == [0.5, 1]


def test_a_files_baseline_serves_until_the_first_commitment():
    plan = {"activities": [{"id": "a", "duration": 5, "baseline": {"start": 0, "finish": 3}}]}
    assert majorant.review(plan, majorant.solve(plan), 0, 4).compliance == 0
    assert majorant.review(plan, after([{"type": "committed"}], plan), 0, 4).compliance is None


def test_a_pause_loses_time_and_a_breakdown_within_it_counts_once():
    updates = [
        {"type": "started", "activity": "a", "at": 0},
        {"type": "paused", "activity": "a", "at": 1, "reason": "dust"},
        {"type": "down", "resource": "loader", "at": 2, "until": 3},
        {"type": "started", "activity": "a", "at": 5},
    ]
    assert lost(majorant.review(PLAN, after(updates), 0, 8)) == {"dust": 3, None: 1}


def test_withdrawn_reports_lose_no_time():
    withdrawn = [{"type": "retracted", "activity": "a"}, *[{"type": "retracted", "resource": "loader"}] * 2]
    assert lost(majorant.review(PLAN, after([*SHIFT, *withdrawn]), 0, 8)) == {}


def test_a_handover_says_what_was_done_what_runs_and_what_comes_next():
    handover = majorant.handover(PLAN, after([*SHIFT, {"type": "down", "resource": "rig", "at": 8}]))
    assert (handover.shift.id, [job.id for job in handover.done]) == ("day", ["a"])
    assert [(job.id, job.remaining) for job in handover.running] == [("b", 3)]
    assert [(each.resource, each.until) for each in handover.down] == [("rig", None)]
    assert [each.reason for each in handover.notes] == ["hose", "oversize"]
    assert [(each.resource, each.jobs[0].id) for each in handover.next] == [("loader", "b")]


def test_a_night_shift_keeps_its_clock_times_over_a_clock_change():
    plan = {
        "start": "2027-03-27T06:00",
        "timezone": "Europe/Berlin",
        "shifts": [{"id": "night", "from": "22:00", "to": "06:00"}],
        "activities": [{"id": "a", "duration": 30, "uses": ["mill"]}],
    }
    shift = majorant.shift_sheet(plan, majorant.solve(plan)).shift
    assert (shift.start, shift.end) == ("2027-03-27T22:00:00+01:00", "2027-03-28T06:00:00+02:00")


def test_shifts_that_overlap_are_refused():
    shifts = [{"id": "night", "from": "22:00", "to": "07:00"}, {"id": "day", "from": "06:00", "to": "14:00"}]
    with pytest.raises(InputError, match='overlaps the shift "night"'):
        majorant.solve(PLAN | {"shifts": shifts})


def test_a_note_stays_text_on_a_printed_page():
    html = printed(page_of(majorant.handover(PLAN, after(SHIFT)), "hours"), "html").decode()
    assert "&lt;b&gt;burst" in html and "<b>" not in html


def test_load_is_working_time_by_amount_against_the_capacity_of_the_time():
    plan = {
        "calendars": [{"id": "lunch", "closed": [[1, 2]]}],
        "resources": [{"id": "crew", "capacity": 3, "capacities": [{"from": 4, "to": 6, "capacity": 1}]}],
        "activities": [{"id": "a", "duration": 2, "calendar": "lunch", "uses": [{"resource": "crew", "amount": 2}]}],
        "updates": [{"type": "down", "resource": "crew", "from": 7, "until": 8}],
    }
    (crew,) = majorant.resource_load(plan, majorant.solve(plan), 0, 8, 4).resources
    assert (crew.held, crew.offered) == ((4, 0), (12, 5))
