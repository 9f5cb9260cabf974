from datetime import datetime, time

import pytest

import majorant
from majorant.document import kinds
from majorant.document.fields import UPDATES
from majorant.document.updates import apply_updates
from majorant.formats import ReadOptions, read_update_file, read_updates
from majorant.formats.notes import Notes
from majorant.formats.tables.updates import table_updates
from tests.unit.formats.files import plan_in, workbook

CLEAN = (
    "type,activity,at,duration,after,uses,due\n"
    "started,1,2027-01-14 07:00,,,bob,\n"
    "added,2,2027-01-14 08:00,1.5,1SS+0.5h,bob|cy,2027-02-03 12:00\n"
    "down,,2027-01-14 09:00,,,cy,\n"
)
AS_SAVED = {
    "as Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "in Russia": "Событие;Код;Время;Длительность;Предшественники;Оборудование;Срок\nНачата;1;14.01.2027 7:00;;;bob;\n"
    "Добавлена;2;14.01.2027 8:00;1,5;1НН+0,5 ч;bob|cy;03.02.2027 12:00\nПоломка;;14.01.2027 9:00;;;cy;\n".encode(
        "cp1251"
    ),
    "with a plan's headings": CLEAN.replace("duration,after,uses,due", "Original Duration,Depends on,Machine,Deadline"),
    "with singular headings": CLEAN.replace("after,uses", "Predecessor,Resource"),
    "with the month first": CLEAN.replace("2027-01-14", "1/14/27").replace("2027-02-03", "2/3/27"),
    "with a due date that lost its format": CLEAN.replace("2027-02-03 12:00", "46421.5"),
    "with every date as a day number": CLEAN.replace("2027-02-03 12:00", "46421.5")
    .replace("2027-01-14 07:00", "46401.2916666667")
    .replace("2027-01-14 08:00", "46401.3333333333")
    .replace("2027-01-14 09:00", "46401.375"),
    "with a title, a total and a remark": f"Night shift\n\n{CLEAN}Total,3,,1.5,,,\n\nChecked by the foreman.\n",
    "with dashes in empty cells": CLEAN.replace(",,,", ",-,-,").replace(",\n", ",n/a\n").replace("down,,", "down,-,"),
    "with ids as decimals": CLEAN.replace(",1,", ",1.0,").replace(",2,", ",2.0,").replace("1SS", "1.0SS"),
    "in mixed case": CLEAN.replace("bob|", "BOB|").replace("added", "ADDED."),
    "in a workbook, after the plan": workbook(
        Plan=[["Activity ID", "Original Duration"], [1, 4]],
        Log=[
            ["Type", "Task", "When", "Duration", "Predecessors", "Resources", "Due Date"],
            ["started", 1, datetime(2027, 1, 14, 7), None, None, "bob"],
            ["added", 2, datetime(2027, 1, 14, 8), 1.5, "1: SS 0.5h", "bob|cy", datetime(2027, 2, 3, 12)],
            ["down", None, datetime(2027, 1, 14, 9), None, None, "cy"],
        ],
    ),
}


def updates_in(content, **options):
    return read_updates(content if isinstance(content, bytes) else content.encode(), ReadOptions(**options))


def unchecked(table):
    return [update for _, update in table_updates(table, ReadOptions(), Notes())]


def fault_in(table):
    with pytest.raises(majorant.InputError) as caught:
        updates_in(table)
    return str(caught.value)


def test_the_clean_table_means_what_it_says():
    link, choice = {"activity": "1", "type": "SS", "lag": "0.5h"}, {"one_of": ["bob", "cy"]}
    added = {"id": "2", "duration": 1.5, "after": [link], "uses": [choice], "due": "2027-02-03T12:00:00"}
    assert updates_in(CLEAN) == [
        {"type": "started", "activity": "1", "at": "2027-01-14T07:00:00", "uses": ["bob"]},
        {"type": "added", "activity": added, "at": "2027-01-14T08:00:00"},
        {"type": "down", "resource": "cy", "at": "2027-01-14T09:00:00"},
    ]


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_table_as_people_save_it_gives_the_same_updates(form):
    assert updates_in(AS_SAVED[form]) == updates_in(CLEAN)


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Duration;Resources", "2;bob|cy"),
        ("Duration;Resources", ";bob:4,5|cy:90m"),
        ("Duration;Resources", "2;crew[200%], bob"),
        ("Duration;Resources", '2;[{"resource": "crew", "amount": 2}]'),
        ("Duration;Predecessors", "1:30;dig FF-1,5h, ACCESS, level-2w"),
        ("Duration;Predecessors", "2;digSS+2 edays, 7ff"),
        ("Duration;Predecessors", "2;ACCESS+2, dig -1h"),
        ("Duration;Не ранее;Finish no earlier than;Deadline;Хвост;Crew", "2;1;4;1 day;30m;bob"),
        ("Duration;Место;Phase;Description", "2;north;Level 2 / East;Bolt the roof"),
        ("Duration;Interruptible;As late as possible;Resource calendars;Milestone", "0;нет;Yes;0;start"),
        ("Duration;Foreman;meta", '2;night;{"cost": 5}'),
    ],
)
def test_an_added_row_is_the_activity_that_it_would_be_in_the_plans_table(headings, row):
    others = [{"id": id, "duration": 1} for id in ("dig", "ACCESS", "level-2w", "7")]
    resources = [{"id": "bob"}, {"id": "cy"}, {"id": "crew", "capacity": 2}]
    plan = majorant.document.read_plan({"activities": others, "resources": resources})
    whole = plan_in(f"id;{headings}\ndig;1\nACCESS;1\nlevel-2w;1\n7;1\nnew;{row}\n")
    added = apply_updates(plan, updates_in(f"type;id;{headings}\nadded;new;{row}\n"))
    assert added.activities["new"] == whole.activities["new"]


@pytest.mark.parametrize("type", [type for type in UPDATES if type not in ("added", "changed", "removed")])
def test_every_field_of_an_update_has_a_column(type):
    samples = [
        (kinds.ID, "7.0", "7"),
        (kinds.IDS, "bob, cy", ["bob", "cy"]),
        (kinds.TEXT, "wet", "wet"),
        (kinds.FLAG, "да", True),
        (kinds.COUNT, "2,0", 2),
        (kinds.QUANTITY, "2,5 т", 2.5),
        (kinds.TIME, "14.01.2027", "2027-01-14T00:00:00"),
        (kinds.DURATION, "1,5", 1.5),
        (kinds.LAG, "-2 ч", "-2h"),
        (kinds.LINK_TYPE, "НН", "SS"),
        (kinds.META, '{"by": 1}', {"by": 1}),
        (UPDATES["duration"].record.fields["planned_on"].kind, '{"rig": 2}', {"rig": 2}),
    ]
    fields = UPDATES[type].record.fields
    cells = {name: next(each[1:] for each in samples if each[0] == field.kind) for name, field in fields.items()}
    table = f"type;{';'.join(cells)}\n{type};{';'.join(text for text, _ in cells.values())}\n"
    assert unchecked(table) == [{"type": type} | {name: value for name, (_, value) in cells.items()}]


def test_a_large_whole_number_is_no_date_in_a_table_without_dates():
    assert updates_in("type,from,to,at\nlinked,1.2.3,1.2.4,45000\n")[0]["at"] == 45000


def test_added_rows_may_name_each_other_in_any_order_and_by_name():
    rows = ["c,Cure,1,pour SS+50%", "b,Pour,4,a"]
    plan = plan_in("id,duration\na,2\n")
    table = "type,id,task,duration,after\n" + "".join(f"added,{row}\n" for row in rows)
    whole = plan_in("id,task,duration,after\na,,2,\n" + "\n".join(rows))
    assert apply_updates(plan, updates_in(table)).activities == whole.activities


def test_a_successor_with_a_type_or_lag_becomes_a_link():
    assert updates_in("type,id,duration,Successors\nadded,x,4,a; b SS+25%\n") == [
        {"type": "added", "activity": {"id": "x", "duration": 4}, "before": ["a"]},
        {"type": "linked", "from": "x", "to": "b", "link": "SS", "lag": "1.00"},
    ]


def test_a_linked_row_is_read_as_a_sheet_of_relationships_is():
    table = "type,Predecessor,Successor,Relationship Type,Lag\nlinked,a,b,Start to Start,2 edays\nunlinked,a,c,ОО,\n"
    assert updates_in(table) == [
        {"type": "linked", "from": "a", "to": "b", "link": "SS", "lag": "48h", "elapsed": True},
        {"type": "unlinked", "from": "a", "to": "c", "link": "FF"},
    ]


def test_the_unit_of_the_durations_is_that_of_an_added_activitys_other_numbers():
    [update] = updates_in("type,id,Duration (days),after,uses,due,at\nadded,x,2,a SS+1,old:3|new:2,5,7\n")
    link, choice = {"activity": "a", "type": "SS", "lag": "1d"}, {"one_of": {"old": "3d", "new": "2d"}}
    assert update["activity"] == {"id": "x", "duration": "2d", "after": [link], "uses": [choice], "due": "5d"}
    assert update["at"] == 7


def test_the_unit_option_is_that_of_every_plain_number():
    [update] = updates_in("type,id,at,remaining\nprogress,a,90,30\n", unit="minutes")
    assert (update["at"], update["remaining"]) == ("90m", "30m")


def test_without_ids_the_names_are_the_ids():
    assert updates_in("type,Task Name,Duration\nstarted,Dig,\nadded,Pour,2\n") == [
        {"type": "started", "activity": "Dig"},
        {"type": "added", "activity": {"id": "Pour", "name": "Pour", "duration": 2}},
    ]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("type,id,duration,due\nadded,x,1,03/04/2027", ["cell D2", "--date-order dmy"]),
        ("type,id,duration,uses\nadded,x,1,crew[50%]", ["cell D2", "Write a whole amount"]),
        ("type,id,duration,after\nadded,x,1,a SS+50%", ["row 2", '"a"', "Write it as a time"]),
        ("type,id,duration,interruptible\nadded,x,1,maybe", ["cell D2", "neither yes nor no"]),
        ("type,id,duration,predecesors\nadded,x,1,a", ["cell D2", 'Did you mean "predecessors"']),
        ("type,id,uses\nadded,,bob:3|cy:4", ["row 2", '"id" is missing']),
        ("type,id,uses\nstarted,a,bob|cy", ["cell C2", "Name the resource"]),
        ("type,id,until\nstarted,a,4", ["cell C2", 'does not apply to this "started" row']),
        ("type,id,at,at\nstarted,a,4,5", ["cell D1", "two columns"]),
        ("type,id,due\nchanged,a,NULL", ["cell C2", "(clear)"]),
        ("type,id,milestone\nchanged,a,yes", ["cell C2", "set the duration"]),
        ("type,resource,due\nchanged,rig,4", ["cell C2", "does not apply"]),
        ("type,calendar,week\nadded,days,weekdays", ["cell C2", "mon-fri 08:00"]),
        ("type,id\nstarted,a\n\nfinished a", ["row 4", '"finished a"']),
        ("type,id,at\nstrated,a,1", ["row 2", 'Did you mean "started"']),
    ],
)
def test_a_cell_that_cannot_be_used_names_its_place_and_the_way_out(table, words):
    message = fault_in(table)
    assert [word for word in words if word not in message] == []


def test_cells_that_only_describe_the_work_are_kept_and_mentioned():
    updates, warnings = read_update_file(b"type,id,name,Deadline,Source\nstarted,a,Dig,4,radio\n")
    assert updates[0]["meta"] == {"name": "Dig", "Deadline": "4", "Source": "radio"}
    assert {"unknown_columns", "cells_unused"} <= {warning.code for warning in warnings}


def test_of_two_sheets_with_updates_the_other_is_mentioned():
    data = workbook(Day=[["type", "id"], ["started", "a"]], Night=[["type", "id"], ["finished", "a"]])
    assert [warning.code for warning in read_update_file(data).warnings] == ["sheet_chosen"]


@pytest.mark.parametrize(
    ("table", "update"),
    [
        ("id,type\ntotal station,started", {"activity": "total station"}),
        ("id,Actual Start\ntotal station,0\nTotal,0", {"activity": "total station", "at": 0}),
        ("type,id,resource\nstarted,job,machine", {"activity": "job", "uses": ["machine"]}),
        ('type,id,resource\nstarted,NA,"Smith, J"', {"activity": "NA", "uses": ["Smith, J"]}),
    ],
)
def test_a_name_is_not_taken_for_a_total_a_heading_or_an_empty_cell(table, update):
    assert updates_in(table) == [{"type": "started", **update}]


def test_a_changed_row_sets_its_filled_cells_and_clears_those_that_say_so():
    table = (
        "type;activity;resource;calendar;Deadline;after;Max Units;interruptible;at\n"
        "changed;a;bob|cy;nights;(clear);b SS;;нет;3\n"
        "changed;;crew;(Clear);;-;300%;;\n"
    )
    changes = {"uses": [{"one_of": ["bob", "cy"]}], "calendar": "nights", "due": None, "interruptible": False}
    assert unchecked(table) == [
        {"type": "changed", "activity": "a", "set": changes | {"after": [{"activity": "b", "type": "SS"}]}, "at": 3},
        {"type": "changed", "resource": "crew", "set": {"calendar": None, "capacity": 3}},
    ]


def test_a_row_without_an_activity_is_about_its_resource_or_else_its_calendar():
    table = (
        "type;activity;resource;calendar;name;capacity;week;closed;hours per day\n"
        "added;;;short;;;sat-sun 08:00-12:00;;\n"
        "added;;crew;short;Night crew;4;;;\n"
        "changed;;;short;;;;[[1, 2]];7,5\n"
        "removed;;crew;;;;;;\n"
        "removed;;;short;;;;;\n"
    )
    week = {"sat": [["08:00", "12:00"]], "sun": [["08:00", "12:00"]]}
    assert unchecked(table) == [
        {"type": "added", "calendar": {"id": "short", "week": week}},
        {"type": "added", "resource": {"id": "crew", "name": "Night crew", "capacity": 4, "calendar": "short"}},
        {"type": "changed", "calendar": "short", "set": {"closed": [[1, 2]], "hours_per_day": 7.5}},
        {"type": "removed", "resource": "crew"},
        {"type": "removed", "calendar": "short"},
    ]


def test_a_status_sheet_reads_the_machine_and_keeps_what_it_does_not_use():
    data = workbook(
        Status=[["ID", "Actual Start", "Remaining", "Resource", "Duration"], ["a", 1, time(1, 30), "rig", 4]]
    )
    about = {"activity": "a", "meta": {"Duration": "4"}}
    assert updates_in(data) == [
        {"type": "started", "at": 1, "uses": ["rig"], **about},
        {"type": "progress", "remaining": "1h30m00s", **about},
    ]


def test_updates_can_be_a_table():
    table = "Type;Activity;At;Remaining;Resource\nStarted;1.0;14.01.2027 07:00;;rig\nprogress;1.0;;1,5;\ndown;;5;;rig\n"
    assert read_updates(table.encode()) == [
        {"type": "started", "activity": "1", "at": "2027-01-14T07:00:00", "uses": ["rig"]},
        {"type": "progress", "activity": "1", "remaining": 1.5},
        {"type": "down", "resource": "rig", "at": 5},
    ]


def test_a_status_sheet_gives_each_activitys_reports():
    data = workbook(Status=[["ID", "Actual Start", "Actual Finish", "Remaining"], ["a", 0, 3, 0], ["b", 3, "NA", "2h"]])
    found = [(update["type"], update["activity"]) for update in read_updates(data)]
    assert found == [("started", "a"), ("finished", "a"), ("started", "b"), ("progress", "b")]


def test_a_fault_in_a_table_of_updates_names_its_row():
    with pytest.raises(majorant.InputError, match=r'row 4 \(progress\): "remaining" is missing'):
        read_updates(b"type,activity\nstarted,a\n\nprogress,a\n")


def test_an_update_tables_columns_can_be_named_and_its_due_day_lasts_to_its_end():
    table = "What,Which,duration,By\nadded,x,1,2027-01-04\n"
    [update] = updates_in(table, column="type=What; activity=Which; due=By")
    assert update["activity"] == {"id": "x", "duration": 1, "due": "2027-01-05T00:00:00"}
