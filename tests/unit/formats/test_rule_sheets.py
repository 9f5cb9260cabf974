"""The rules of mines and shops, as columns of a table and as sheets of a workbook."""

from datetime import date, datetime, time
from io import BytesIO

import openpyxl
import pytest

import majorant
from majorant.document import read_plan, write_plan
from majorant.document.updates import apply_updates
from majorant.examples import mine_by_rounds, workshop_by_routings
from majorant.formats import read, read_update_file, read_updates, write
from majorant.replanning import repair
from tests.unit.formats.files import HOUR, codes, hours, links, plan_in, refusal_of, workbook

STEPS = [["Template", "Step", "Duration", "Machine"], ["round", "drill", 3, "jumbo"], [None, "muck", 2, "loader"]]
ORDERS = [["Order", "Template", "Rounds"], ["north", "round", 2]]
WORK = [["id", "duration", "uses", "after"], ["a", 2, "rig"], ["b", 3, "rig", "a"]]
EVERY_RULE = {
    "resources": [
        {"id": "ann", "skills": ["weld"]},
        {"id": "bo", "skills": ["weld"]},
        {"id": "2 of x"},
        *({"id": f"jig-{number}", "changeover": {"red": {"*": 1}}} for number in (1, 2, 3)),
    ],
    "locations": [{"id": "bay"}],
    "materials": [{"id": "steel", "stock": 9}, {"id": "Steel"}, {"id": "scrap, fine"}],
    "orders": [{"id": "gate", "due": 3, "priority": 2.125}],
    "activities": [
        {"id": "tack", "duration": 1, "uses": [{"skill": "weld", "count": 2}, {"one_of": ["jig-1", "jig-2"]}]}
        | {"family": "red", "order": "gate", "consumes": {"steel": 1.125}, "produces": {"Steel": 2}, "kind": "007"},
        {"id": "seam", "quantity": 10, "rate": 4, "setup": "20m", "family": "Red", "location": "bay", "priority": 500}
        | {"after": [{"activity": "tack", "max_lag": 2, "elapsed": True}], "produces": {"scrap, fine": 1}}
        | {"uses": [{"one_of": ["jig-1", "jig-2"], "same_as": "tack"}], "baseline": {"start": 1, "finish": 2.5}},
        {"id": "grind", "quantity": 6, "rate": {"jig-1": 1.125, "jig-3": 2}, "order": "gate"}
        | {"after": ["tack", {"activity": "seam", "lag": 1, "max_lag": 9}]},
        {"id": "lift", "duration": 1, "uses": [{"one_of": ["jig-1", "jig-2", "jig-3"], "count": 2}]},
        {"id": "odd", "duration": 1, "uses": [{"one_of": ["2 of x", "ann"]}]},
    ],
}


def test_each_rule_of_an_activity_has_a_column():
    table = (
        "id,duration,quantity,rate,setup,after,max_lag,uses,family,kind,produces,consumes,baseline_start,baseline_finish\n"
        "muck,,600 t,big: 100; small: 60,30m,,,,ore,mucking,ore: 600,,0,7\n"
        "haul,2,,,,muck,1.5,2 of t1|t2|t3,,,,Ore[600],,\n"
        "tip,1,,,,haul,,big|small same as muck,,,,,,\n"
    )
    muck = {"id": "muck", "quantity": 600, "rate": {"big": 100, "small": 60}, "setup": 0.5, "family": "ore"}
    muck |= {"kind": "mucking", "produces": {"ore": 600}, "baseline": {"start": 0, "finish": 7}}
    haul = {"id": "haul", "duration": 2, "after": [{"activity": "muck", "max_lag": 1.5}], "consumes": {"ore": 600}}
    haul |= {"uses": [{"one_of": ["t1", "t2", "t3"], "count": 2}]}
    tip = {"id": "tip", "duration": 1, "after": ["haul"], "uses": [{"one_of": ["big", "small"], "same_as": "muck"}]}
    expected = read_plan({"activities": [muck, haul, tip], "materials": [{"id": "ore"}]})
    assert write_plan(plan_in(table)) == write_plan(expected)


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Priority", "High", "Low"),
        ("Priority", "500", "700"),
        ("Priority", "0", "1"),
        ("Quantity", "5 m3", "a few"),
        ("Order", "2", "1"),
        ("Qty,Rate", "10,45", "20,50"),
        ("Setup", "5", "10"),
        ("Skill", "welder", "fitter"),
        ("Produces", "Drawing 5", "Report"),
        ("Baseline Start,Baseline Finish", "2027-01-04,2027-01-05", "NA,NA"),
    ],
)
def test_an_ordinary_column_under_a_rules_heading_stays_in_meta(headings, first, second):
    plan = plan_in(f"id,duration,after,uses,due,{headings}\na,2,,rig,1,{first}\nb,3,a,rig,1,{second}\n")
    assert list(plan.activities["a"].meta) == headings.split(",")
    schedule = majorant.solve(plan)
    assert (schedule.finish, schedule.lateness, schedule.weighted_lateness or 5) == (5, 5, 5)


def test_a_dated_table_keeps_its_baseline_to_the_end_of_the_last_day():
    table = "id,duration,Baseline Start,Baseline Finish\na,2d,01.01.2027,05.01.2027\nb,1d,NA,NA\n"
    plan = plan_in(table, start="2027-01-04")
    assert [each.baseline for each in plan.activities.values()] == [(-72 * HOUR, 48 * HOUR), None]
    assert read(write(plan, None, "csv")).activities == plan.activities


def test_a_bill_of_quantities_has_prices_and_no_durations():
    assert "durations" in refusal_of("id,name,quantity,rate,amount\n1,Dig,10,45,450\n2,Pour,2,90,180\n").message


def test_a_priority_is_a_weight_and_says_so_since_1_may_be_meant_as_the_first():
    table = "id,duration,uses,due,Priority\nsmall,1,mill,1,1\nkey,3,mill,3,5\n"
    assert majorant.solve(plan_in(table)).sequences["mill"] == ["key", "small"]
    assert "priority_is_a_weight" in codes(plan_in(table))
    assert "priority_is_a_weight" not in codes(plan_in(table.replace("Priority", "Priority weight")))
    assert plan_in(table, column="priority=").activities["key"].priority == 1
    assert plan_in(table.replace(",5\n", ",500\n"), column="priority=Priority").activities["key"].priority == 500


def test_a_rate_is_brought_to_the_plans_unit_or_refused():
    assert hours(plan_in("id,Quantity (t),Rate (t/h)\na,120,60\nb,30,1 per min\n", unit="minutes")) == {
        "a": 2,
        "b": 0.5,
    }
    assert 'a rate per "shift"' in refusal_of("id,quantity,rate\na,120,60 t/shift\n").message


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Minutes per piece", "3"),
        ("Time per piece (min)", "lathe: 3"),
        ("Штучное время, мин", "180 сек"),
        ("Rate per minute", "20/h"),
    ],
)
def test_a_routing_may_give_the_time_for_each_piece_and_counts_its_setup_alike(heading, cell):
    steps = [["Part", "Op", "Setup", heading], ["shaft", 10, 30, cell]]
    plan = plan_in(workbook(Routings=steps, Orders=[["Order", "Part", "Qty"], [7, "shaft", 10]]))
    assert (hours(plan), plan.unit, codes(plan)) == ({"7/10": 1}, "minutes", [])


def test_a_row_with_a_rate_is_work_like_one_with_a_duration():
    table = "id,duration,quantity,rate\n1,,120,６０\n1.1,3,,\nTotal,3,120,60\n"
    assert hours(plan_in(table)) == {"1": 2, "1.1": 3}
    assert "cell D2" in refusal_of(table.replace("６０", "about 60")).message


def test_steps_with_no_links_follow_one_another():
    plan = plan_in(workbook(Cycle=STEPS, Headings=ORDERS))
    assert (links(plan, "north/2/drill"), links(plan, "north/2/muck")) == (
        [("north/1/muck", "FS", 0)],
        [("north/2/drill", "FS", 0)],
    )
    assert (majorant.solve(plan).finish, codes(plan)) == (10, [])


def test_activities_may_stand_beside_orders_and_wait_for_them():
    work = [["id", "duration", "after"], ["survey", 1, "north/2/muck"]]
    assert majorant.solve(plan_in(workbook(Orders=ORDERS, Templates=STEPS, Other=work))).finish == 11


def test_a_sheet_of_orders_gives_due_dates_to_routings_that_are_written_out():
    work = [["Order", "Op", "Machine", "Duration"], [7, 10, "saw", 1], [7, 20, "mill", 2], [8, 10, "saw", 4]]
    plan = plan_in(workbook(Operations=work, Orders=[["Order", "Due", "Customer"], [7, 2, "Acme"], [8, 9]]))
    assert [(each.id, each.late) for each in majorant.solve(plan).orders] == [("7", 1), ("8", 0)]


def test_a_workbook_in_russian_is_the_same_plan_as_its_json():
    sheets = {
        "Параметры": [["Начало", "04.01.2027 8:00"], ["Единица времени", "часы"], ["Календарь", "Смена"]],
        "Календари": [
            ["Календарь", "Дни", "С", "До"],
            ["смена", "пн-пт", time(8), time(12)],
            [None, "пн-пт", time(13), time(17)],
            [None, date(2027, 1, 7)],
        ],
        "Заказы": [
            ["Заказ", "Изделие", "Количество", "Семейство", "Место", "Срок", "Вес приоритета"],
            [101, "вал", "12 шт", "Сталь", "Цех", "15.01.2027", "2,5"],
            ["Итого", None, 12],
        ],
        "Маршруты": [
            ["Изделие", "Операция", "Производительность, шт/ч", "Наладка, мин", "Навык", "Расход"],
            ["Вал", "точение", "Токарный: 1,5", 30, "Токарь", "пруток: 2,5 м"],
        ],
        "Ресурсы": [["Ресурс", "Количество", "Навыки"], ["токарный"], ["Иванов", 1, "токарь"], ["кран", 2]],
        "Мощности": [["Ресурс", "С", "По", "Количество"], ["кран", date(2027, 1, 5), date(2027, 1, 6), 0]],
        "Переналадки": [["Станок", "С", "сталь", "чугун"], ["токарный", "чугун", 1, "-"], [None, "любое", 0.5, 2]],
        "Переезды": [["Ресурс", "Откуда", "Куда", "Время, мин"], ["Иванов", "цех", "склад", 15]],
        "Места": [["Место", "Одновременно"], ["цех", 2]],
        "Материалы": [["Материал", "Запас"], ["Пруток", 1]],
        "Поставки": [["Материал", "Дата", "Количество"], ["пруток", datetime(2027, 1, 5, 9), 10]],
    }
    step = {"id": "точение", "rate": {"токарный": 1.5}, "setup": 0.5, "uses": [{"skill": "токарь"}]}
    week = {day: [["08:00", "12:00"], ["13:00", "17:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}
    order = {"id": "101", "template": "Вал", "quantity": 12, "family": "сталь", "location": "цех", "priority": 2.5}
    expected = {
        "start": "2027-01-04T08:00",
        "calendar": "смена",
        "calendars": [{"id": "смена", "week": week, "exceptions": [{"date": "2027-01-07"}]}],
        "resources": [
            {"id": "токарный", "changeover": {"чугун": {"сталь": 1}, "*": {"сталь": 0.5, "чугун": 2}}},
            {"id": "Иванов", "skills": ["токарь"], "travel": {"цех": {"склад": 0.25}}},
            {"id": "кран", "capacity": 2, "capacities": [{"from": "2027-01-05", "to": "2027-01-07", "capacity": 0}]},
        ],
        "locations": [{"id": "цех", "capacity": 2}],
        "materials": [{"id": "Пруток", "stock": 1, "deliveries": [{"at": "2027-01-05T09:00", "amount": 10}]}],
        "templates": [{"id": "Вал", "activities": [step | {"consumes": {"Пруток": 2.5}}]}],
        "orders": [order | {"due": "2027-01-16T00:00"}],
    }
    read_back = write_plan(plan_in(workbook(**sheets)))
    assert [warning["code"] for warning in read_back.pop("warnings")] == ["rows_skipped"]
    assert read_back == write_plan(read_plan(expected))


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Orders": [*ORDERS, ["south", "rond"]]}, 'sheet "Orders", row 3, cell B3'),
        ({"Orders": [*ORDERS, ["north", "round"]]}, "is also in row 2"),
        ({"Orders": [*ORDERS, ["south", None, 2]]}, 'cell B3: "Template" is empty'),
        ({"Orders": [*ORDERS, ["south", "round", "two"]]}, "cell C3"),
        ({"Resources": [["Resource", "Capacity"], ["jumbo", 1], ["loadr", 1]]}, 'Did you mean "loadr"'),
        ({"Calendars": [["Calendar", "Days", "Hours"], ["day", "Mon-Fri", "8-17h"]]}, "is not working hours"),
        ({"Changeovers": [["Machine", "From", "To", "Time"], ["jumbo", "a", "b", 1], [None, "a", "b", 2]]}, "cell D3"),
        ({"Changeovers": [["Machine", "From", "To"], ["jumbo", "a", "b"]]}, "is empty"),
        ({"Templates": [["Template", "Step", "Machine"], ["round", "drill", "jumbo"]]}, '"Duration" or "Rate"'),
        ({"Orders": ORDERS[:1]}, "no orders follow the headings"),
        ({"Orders": [["Order", "Rounds"], ["north", 2]]}, 'the headings "Order" and "Template"'),
        ({"Settings": [["Start", "soon"]]}, 'sheet "Settings", row 1, cell B1'),
    ],
)
def test_a_fault_on_a_sheet_names_its_place(sheets, words):
    assert words in refusal_of(workbook(**{"Templates": STEPS, "Orders": ORDERS} | sheets)).message


def test_a_date_on_one_sheet_settles_the_order_of_those_on_the_others():
    orders = [["Order", "Template", "Due"], ["north", "round", "25/04/2027"]]
    assert plan_in(workbook(Templates=STEPS, Orders=orders, Settings=[["Start", "03/04/2027"]])).start.month == 4


def test_a_sheet_that_would_be_ignored_beside_templates_is_named():
    stock = [["Item", "On hand"], ["bolts", 5]]
    plan = plan_in(workbook(Templates=STEPS, Orders=ORDERS, Chngeovers=stock, Locations=[["Location"], ["north"]]))
    assert [name in "".join(each.message for each in plan.warnings) for name in ("Chngeovers", "Locations")] == [
        True
    ] * 2


def test_the_lists_of_an_ordinary_workbook_change_nothing():
    lists = {
        "Materials": [["Material", "Stock"], ["bolts", "plenty"]],
        "Locations": [["Location"], ["north"]],
        "Orders": [["Order", "Due"], ["PO-1", "next week"]],
        "Resources": [["Resource", "Capacity", "Skills", "Calendar"], ["rig", 1, "drilling", "Standard"]],
        "Calendar": [["Name", "Date"], ["New Year", date(2027, 1, 1)]],
        "Bill": [["Code", "Description", "Quantity", "Rate"], ["c1", "Concrete", 5, 90]],
    }
    plan = plan_in(workbook(Plan=WORK, **lists))
    assert (plan.activities, plan.locations, plan.orders) == (plan_in(workbook(Plan=WORK)).activities, {}, {})


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("document", [EVERY_RULE, mine_by_rounds(2, 2), workshop_by_routings(3)])
def test_every_rule_reads_back_from_an_export(document, format):
    plan = read_plan(document)
    assert write_plan(read(write(plan, repair(plan).schedule, format))) == write_plan(plan)


def test_an_exported_workbook_answers_by_order_and_takes_a_new_due_date():
    plan = plan_in(workbook(Templates=STEPS, Orders=[["Order", "Template", "Due"], ["north", "round", 4]]))
    book = openpyxl.load_workbook(BytesIO(write(plan, repair(plan).schedule, "xlsx")))
    answers = dict(zip(*book["Orders"].values, strict=True))
    assert [answers[field] for field in ("id", "due", "start", "finish", "late")] == ["north", 4, 0, 5, 1]
    book["Orders"]["C2"] = 2
    book.save(file := BytesIO())
    assert majorant.solve(read(file.getvalue())).lateness == 3


@pytest.mark.parametrize(
    "table",
    [
        b"Order;Routing;Rounds;Due;Type\nsouth;round;2;9;rush\n",
        b"type,order,template,repeat,due\nadded,south,round,2,9\n",
        b"type,id,template,repeat,due\nadded,south,round,2,9\n",
        workbook(Templates=STEPS, Orders=[["Заказ", "Шаблон", "Циклов", "Срок"], ["south", "round", 2, 9]]),
    ],
)
def test_a_table_of_orders_is_added_to_a_running_plan(table):
    plan = apply_updates(plan_in(workbook(Templates=STEPS, Orders=ORDERS)), read_updates(table))
    assert ("south/2/muck" in plan.activities, plan.orders["south"].due) == (True, 9 * HOUR)


def test_an_orders_due_date_that_lost_its_format_is_still_a_date():
    assert read_updates(b"order,template,due\n7,shaft,46402.6666666667\n")[0]["order"]["due"] == "2027-01-15T16:00:00"


def test_a_table_of_updates_takes_the_rules():
    table = (
        "type,activity,order,material,location,from,to,after,max_lag,done,priority,stock,quantity,rate,until\n"
        "progress,muck,,,,,,,,200 t,,,,,\n"
        "down,,,,north,,,,,,,,,,8\n"
        "changed,,gate,,,,,,,,3,,,,\n"
        "changed,,,steel,,,,,,,,5,,,\n"
        "linked,,,,,a,b,,2 ehrs,,,,,,\n"
        "added,c,gate,,,,,a,4,,,,10,rig: 5,\n"
    )
    added = {"id": "c", "order": "gate", "after": [{"activity": "a", "max_lag": 4}], "quantity": 10, "rate": {"rig": 5}}
    assert read_updates(table.encode()) == [
        {"type": "progress", "activity": "muck", "done": 200},
        {"type": "down", "location": "north", "until": 8},
        {"type": "changed", "order": "gate", "set": {"priority": 3}},
        {"type": "changed", "material": "steel", "set": {"stock": 5}},
        {"type": "linked", "from": "a", "to": "b", "max_lag": "2h", "elapsed": True},
        {"type": "added", "activity": added},
    ]


def test_a_status_sheet_gives_the_quantity_done_but_not_a_tick():
    assert read_updates(b"id,Done\nmuck,200\n") == [{"type": "progress", "activity": "muck", "done": 200}]
    assert [each["type"] for each in read_updates(b"id,Actual Start,Done,Priority\nmuck,0,50,High\n")] == ["started"]


def test_an_update_that_the_plan_refuses_is_named_by_its_row():
    file = read_update_file(b"Night shift\n\norder,template\nsouth,round\neast,rond\n")
    with pytest.raises(majorant.InputError, match=r'^row 5 \(added\).*"rond"'), file.naming_rows():
        apply_updates(plan_in(workbook(Templates=STEPS, Orders=ORDERS)), file.updates)
