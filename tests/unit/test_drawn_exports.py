"""The Gantt chart, the network and the calendars, each read back by another program."""

import json
import shutil
import subprocess
from datetime import UTC, datetime
from xml.etree import ElementTree

import icalendar
import pytest

import majorant
from majorant.document import read_plan
from majorant.examples import book_table, mine, mine_by_rounds, workshop_by_routings
from majorant.formats import write
from majorant.formats.time_axis import marks
from majorant.model.plan import DAY, HOUR
from majorant.model.times import TimeScale
from majorant.replanning import repair

MARKUP = '<b>"R&amp;D"</b>; \\N, ]]>'
SVG = "{http://www.w3.org/2000/svg}"
TWO_JOBS = {
    "name": MARKUP,
    "start": "2027-01-04T06:00",
    "timezone": "Asia/Almaty",
    "activities": [
        {"id": "a", "name": MARKUP, "duration": 3, "uses": ["rig"], "location": "north, 640", "group": MARKUP},
        {"id": "b", "name": "Бурение забоя " * 12 + "\x1b", "duration": 1, "after": ["a"], "uses": [MARKUP]},
        {"id": "done", "name": "Done\nEND:VEVENT", "duration": 0, "after": ["b"], "due": "2027-01-04T09:00"},
    ],
}

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def exported(document, format, resource=None):
    plan = read_plan(document)
    return write(plan, majorant.solve(plan, method="table"), format, resource)


def bars(chart):
    groups = ElementTree.fromstring(chart).iter(f"{SVG}g")
    return {tip.text: group[1] for group in groups if (tip := group.find(f"{SVG}title")) is not None}


def laid_out(dot):
    graph = json.loads(subprocess.run(["dot", "-Tjson"], input=dot, capture_output=True, check=True).stdout)
    texts = [[step["text"] for step in node.get("_ldraw_", ()) if step["op"] == "T"] for node in graph["objects"]]
    arcs = [(texts[arc["tail"]][0], texts[arc["head"]][0], arc) for arc in graph["edges"]]
    return texts, arcs


def test_bars_are_drawn_to_scale_and_marked_when_critical():
    drawn = bars(exported(book_table(), "svg"))
    first, second = drawn["2: 7 to 27, critical"], drawn["1: 27 to 52, critical"]
    assert float(first.get("x")) + float(first.get("width")) == pytest.approx(float(second.get("x")), abs=0.2)
    assert float(second.get("width")) / float(first.get("width")) == pytest.approx(25 / 20, abs=0.01)
    assert drawn["3: 52 to 57, planned"].get("class") == "planned"


def test_markup_stays_text_in_the_chart():
    chart = ElementTree.fromstring(exported(TWO_JOBS, "svg"))
    texts = [text.text for text in chart.iter(f"{SVG}text")]
    assert texts.count(MARKUP) >= 4
    assert "late by 1 hour" in texts
    assert {element.tag.removeprefix(SVG) for element in chart.iter()} <= {
        *("svg", "title", "style", "g", "rect", "path", "line", "text")
    }


def test_work_that_shares_a_crew_gets_a_lane_each():
    activities = [{"id": name, "duration": 1, "uses": ["crew"]} for name in "abc"]
    chart = exported({"resources": [{"id": "crew", "capacity": 2}], "activities": activities}, "svg")
    by_resource = [group[1] for group in ElementTree.fromstring(chart).iter(f"{SVG}g") if len(group) == 2][:3]
    assert len({(bar.get("x"), bar.get("y")) for bar in by_resource}) == 3
    assert len({bar.get("y") for bar in by_resource}) == 2


@pytest.mark.parametrize("activities", [[], [{"id": "a", "duration": 0}], [{"id": "a", "duration": 400_000}]])
@pytest.mark.parametrize("dates", [{}, {"start": "2027-01-04T06:00"}])
def test_a_chart_is_drawn_for_a_plan_of_any_length(activities, dates):
    assert len(bars(exported({"activities": activities, **dates}, "svg"))) == len(activities)


@pytest.mark.parametrize(
    ("length", "labels"),
    [
        (12 * HOUR, ["19:00", "20:00", "21:00"]),
        (4 * DAY, ["Sun 28 Mar", "12:00", "Mon 29 Mar"]),
        (300 * DAY, ["Apr 2027", "May 2027", "Jun 2027"]),
        (4000 * DAY, ["2028", "2029", "2030"]),
    ],
)
def test_the_axis_is_marked_at_round_local_times(length, labels):
    plan = read_plan({"start": "2027-03-27T18:30", "timezone": "Europe/Berlin", "activities": []})
    assert [label for _, label in marks(TimeScale(plan), 0, length)][:3] == labels


@needs_graphviz
def test_a_contour_is_drawn_as_in_the_book_with_every_pair_joined_both_ways():
    _, arcs = laid_out(write(read_plan(book_table()), None, "dot"))
    assert {tail + head for tail, head, arc in arcs if arc.get("dir") == "both"} == {"12", "13", "14", "23", "24", "34"}
    assert ("minorant", "2", "L = 7") in [(tail, head, arc.get("label")) for tail, head, arc in arcs]


@needs_graphviz
def test_the_chosen_order_is_drawn_in_bold():
    _, arcs = laid_out(exported(book_table(), "dot"))
    assert {tail + head for tail, head, arc in arcs if arc.get("penwidth") == "2"} == {"42", "21", "13"}


@needs_graphviz
def test_markup_stays_text_in_the_network():
    texts, _ = laid_out(exported(TWO_JOBS, "dot"))
    assert [MARKUP, "2027-01-04 06:00 – 2027-01-04 09:00", "rig"] in texts


@pytest.mark.parametrize("is_solved", [False, True])
def test_large_contours_take_no_more_than_a_few_arcs_for_each_activity(is_solved):
    first = [{"id": f"a{number}", "duration": 1, "uses": ["I"]} for number in range(100)]
    second = [{"id": f"b{number}", "duration": 1, "uses": ["II"], "after": [{"contour": "I"}]} for number in range(100)]
    document = {"activities": first + second}
    dot = exported(document, "dot") if is_solved else write(read_plan(document), None, "dot")
    assert 500 < dot.count(b"->") <= 600


def test_a_calendar_gives_back_each_activitys_times_and_text():
    data = exported(TWO_JOBS, "ics")
    first, second, milestone = icalendar.Calendar.from_ical(data).events
    assert (first.start, first.end) == (datetime(2027, 1, 4, 1, tzinfo=UTC), datetime(2027, 1, 4, 4, tzinfo=UTC))
    assert (first["SUMMARY"], first["LOCATION"]) == (MARKUP, "north, 640")
    assert second["SUMMARY"] == "Бурение забоя " * 12
    assert milestone["SUMMARY"] == "Done\nEND:VEVENT"
    assert milestone.start == milestone.end == second.end
    assert all(len(line) <= 75 and line.decode() for line in data.removesuffix(b"\r\n").split(b"\r\n"))


def test_a_resources_calendar_holds_only_its_work_under_ids_that_outlast_a_replan():
    plan = read_plan(mine(32))
    before = majorant.solve(plan, method="table")
    after = majorant.replan(plan, before, [{"type": "clock", "at": "2027-01-05T07:00"}], method="table")
    old, new = (icalendar.Calendar.from_ical(write(plan, each, "ics", "scaler-1")).events for each in (before, after))
    assert len(old) == len(before.sequences["scaler-1"]) == len({event["UID"] for event in old}) == 4
    assert [event["UID"] for event in new] == [event["UID"] for event in old]
    assert new[0].start > old[0].start


def test_a_calendar_is_refused_without_dates_or_for_an_unknown_resource():
    with pytest.raises(majorant.InputError, match='Give it a "start"'):
        exported(book_table(), "ics")
    with pytest.raises(majorant.InputError, match='Did you mean "rig"'):
        exported(TWO_JOBS, "ics", "rigg")


def with_rules(document, format):
    plan = read_plan(document)
    return write(plan, repair(plan).schedule, format)


def test_the_network_shows_maximum_lags_teams_places_and_materials():
    network = write(read_plan(mine_by_rounds(1, 1)), None, "dot").decode()
    for words in ("FS at most 6 hours elapsed", "2 × any with blasting", "at ramp", "gives 300 ore-pass"):
        assert words in network.replace("\\n", " ")


@needs_graphviz
def test_graphviz_draws_a_schedule_with_every_rule():
    drawn = subprocess.run(["dot", "-Tplain"], input=with_rules(mine_by_rounds(2, 1), "dot"), capture_output=True)
    assert (drawn.stderr, drawn.stdout.count(b"\nnode a")) == (b"", 18)


def test_the_chart_has_a_bar_for_each_order_with_its_lateness():
    document = workshop_by_routings(2)
    document["orders"][0] |= {"name": "Acme", "due": document["start"], "priority": 3}
    texts = [text.text for text in ElementTree.fromstring(with_rules(document, "svg")).iter(f"{SVG}text")]
    assert "By order" in texts
    assert texts[texts.index("Acme") + 1].startswith("late by")
    assert texts[texts.index("Acme") + 1].endswith("priority 3")


def test_an_event_names_the_order_and_the_place_of_a_step():
    document = mine_by_rounds(1, 2)
    document["templates"][0]["activities"] = [{"id": "drill", "name": "Drill", "quantity": 240, "rate": 60}]
    del document["orders"][-1]
    events = icalendar.Calendar.from_ical(with_rules(document, "ics")).walk("VEVENT")
    assert [(event["SUMMARY"], event["LOCATION"]) for event in events] == [(f"ramp/{n}: Drill", "Ramp") for n in (1, 2)]
    assert "Order: Ramp\nQuantity: 240" in events[0]["DESCRIPTION"]
