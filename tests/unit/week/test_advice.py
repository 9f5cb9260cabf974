import pytest

import majorant
from majorant import InputError

TWO = [{"id": id, "duration": 4, "uses": ["mill"], "due": 4, "location": id} for id in "ab"]
ONE = [{"id": "a", "duration": 12, "uses": ["mill"]}]
WEEKDAYS = {"id": "days", "week": {day: [["08:00", "16:00"]] for day in ("mon", "tue")}}


def test_a_chain_leads_from_an_order_back_to_the_breakdown_behind_it():
    plan = {
        "orders": [{"id": "o", "due": 9}],
        "activities": [
            {"id": "first", "duration": 4, "uses": ["mill"]},
            {"id": "cut", "duration": 2, "uses": ["mill"], "order": "o"},
            {"id": "pack", "duration": 1, "after": ["cut"], "order": "o"},
        ],
        "updates": [
            {"type": "started", "activity": "first", "at": 0},
            {"type": "down", "resource": "mill", "at": 1, "until": 6, "reason": "spindle"},
        ],
    }
    chain = majorant.why(plan, majorant.solve(plan), "o").chain
    assert [(x.activity, x.held_by.kind, x.overran) for x in chain] == [
        ("pack", "link", 0),
        ("cut", "resource", 0),
        ("first", "reported", 5),
    ]
    assert "spindle" in chain[-1].summary


def test_a_chain_goes_on_through_work_that_began_late():
    plan = {"activities": [{"id": "a", "duration": 2}, {"id": "b", "duration": 2, "after": ["a"]}]}
    reports = [
        {"type": type, "activity": id, "at": at}
        for type, id, at in [("started", "a", 0), ("finished", "a", 5), ("started", "b", 6)]
    ]
    schedule = majorant.replan(plan, majorant.solve(plan), [{"type": "committed"}, *reports])
    assert [(x.activity, x.waited, x.overran, x.slip) for x in majorant.why(plan, schedule, "b").chain] == [
        ("b", 1, 0, 4),
        ("a", 0, 3, 3),
    ]


@pytest.mark.parametrize(
    ("plan", "words", "finish"),
    [
        ({"activities": TWO}, "One more", 4),
        ({"activities": TWO, "resources": [{"id": "mill", "travel": {"a": {"b": 1}}}]}, "One more", 4),
        ({"activities": ONE, "updates": [{"type": "down", "resource": "mill", "until": 10}]}, "back at 5", 17),
        ({"activities": ONE, "updates": [{"type": "down", "resource": "mill", "from": 2, "until": 6}]}, "back", 14),
        ({"activities": ONE, "updates": [{"type": "pinned", "activity": "a", "start": 5}]}, "pin", 12),
        ({"activities": ONE, "calendar": "c", "calendars": [{"id": "c", "closed": [[8, 24]]}]}, "extra shift", 12),
        (
            {"activities": ONE, "start": "2027-01-04T08:00", "calendar": "days", "calendars": [WEEKDAYS]},
            "extra shift",
            "2027-01-04T20:00:00+00:00",
        ),
        (
            {
                "activities": [{"id": "a", "duration": 1, "consumes": {"steel": 1}}],
                "materials": [{"id": "steel", "deliveries": [{"at": 10, "amount": 1}]}],
            },
            "delivered at 5",
            6,
        ),
    ],
)
def test_a_remedy_gives_what_it_claims(plan, words, finish):
    best = majorant.remedies(plan, majorant.solve(plan)).remedies[0]
    applied = majorant.replan(plan, majorant.solve(plan), best.updates)
    assert words in best.summary
    assert (best.finish, best.lateness) == (finish, applied.lateness or 0) and applied.finish == finish


def test_what_a_search_alone_would_gain_is_no_remedy():
    plan = {
        "activities": [
            {"id": "urgent", "duration": 20, "not_before": 1, "tail": 30, "uses": ["rig"]},
            {"id": "other", "duration": 10, "uses": ["rig"]},
        ]
    }
    rough = majorant.solve(plan | {"updates": [{"type": "next", "activity": "other"}]})
    found = majorant.remedies(plan, majorant.Schedule.from_json(rough.to_json()))
    assert (rough.finish, found.finish, found.tried, found.remedies) == (60, 51, 1, ())


def quote_for(activities):
    plan, new = {"activities": activities}, {"id": "new", "duration": 3, "uses": ["mill"]}
    found = majorant.quote(plan, majorant.solve(plan), {"type": "added", "activity": new})
    return found.without_delay.finish, found.soonest.finish, found.soonest.delayed


def test_a_quote_uses_the_slack_of_other_work_and_names_who_pays_for_a_rush():
    assert quote_for([TWO[0], TWO[1] | {"due": 11}]) == (7, 3, ("a",))


def test_without_due_dates_a_quote_keeps_the_finish():
    assert quote_for(ONE) == (15, 3, ("a",))
    assert quote_for([*ONE, {"id": "long", "duration": 20}]) == (3, 3, ())


def test_a_quote_takes_only_new_work():
    plan = {"activities": ONE}
    with pytest.raises(InputError, match='only "added"'):
        majorant.quote(plan, majorant.solve(plan), {"type": "clock", "at": 1})
