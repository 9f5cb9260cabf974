"""Columns that are known by their cells, and the rows around a table that are no work."""

import pytest

import majorant
from tests.unit.formats.files import codes, hours, links, plan_in, refusal_of, workbook


def finish(content, **options):
    return majorant.solve(plan_in(content, **options)).finish


def held(plan):
    return {id: [use.options[0].resource for use in each.uses] for id, each in plan.activities.items()}


CHAINS = {
    "ids headed Key": "Key,Task,Duration,Predecessors\n10,Dig,2,\n30,Pour,5,10\n20,Strip,1,30",
    "ids that are also rows' numbers": "Task,Duration,Predecessors,Key\nDig,2,,3\nPour,5,3,1\nStrip,1,1,2",
    "ids under an unknown heading": "Lp,Task,Duration,Predecessors\n1,Dig,2,\n3,Pour,5,1\n4,Strip,1,3",
    "ids beside a row counter": "#,Ref,Task,Duration,After\n1,10,Dig,2,\n2,20,Pour,5,10\n3,30,Strip,1,20",
    "outline numbers beside ids": "ID,WBS,Task,Duration,After\n1,1,P,,\n2,1.1,A,2,\n3,1.2,B,5,1.1\n4,2,C,1,1.2",
    "outline numbers with commas": "WBS;Task;Duration;After\n1;P;;\n1,1;A;2;\n2;Q;;\n2,1;B;5;1,1\n2,2;C;1;2,1",
    "summaries with durations": "No.,Task,Duration,After\n1,P,7,\n1.1,A,2,\n1.2,B,5,1.1\n2,Q,1,1\n2.1,C,1,",
    "a plain Level": "ID,Task,Level,Duration,After\n1,A,1,1,\n2,P,1,7,1\n3,B,2,2,\n4,C,2,5,3",
    "parents": "ID,Task,Parent,Duration,After\n1,P,,,\n2,A,1,2,\n3,B,1,5,2\n4,C,,1,1",
    "Preceding activity": "Activity,Duration,Preceding activity\nA,2,-\nB,5,A\nC,1,B",
    "Зависит от": "№;Работа;Длительность;Зависит от\n1;2;3;4\n1;А;2;\n2;Б;5;1\n3;В;1;2",
    "a misspelt heading": "id,duration,predecesors\na,2,\nb,5,a\nc,1,b",
    "links under an unknown heading": "ID,Duration,Logic\nA,2,\nB,5,A\nC,1,B",
    "successors by another word": "ID,Duration,Followed by\nA,2,B\nB,5,C\nC,1,",
    "successors beside predecessors": "ID,Duration,Predecessors,Successors\nA,2,,B\nB,5,A,C\nC,1,,",
    "a task tracker's list": "Key,Summary,Estimate (h),Blocked by\nP-1,Dig,2,\nP-3,Pour,5,P-1\nP-4,Strip,1,P-3",
    "Smartsheet's row numbers": "Task ID,Task Name,Duration,Predecessors\nT-7,A,2,\nT-3,B,5,1\nT-9,C,1,2",
    "bars": "id,duration,predecessors\n1,2,\n2,7,\n3,1,1|2",
    "slashes and words": "id,duration,predecessors\nA,2,\nB,3,\nC,4,A and B\nD,1,A/C",
    "labels": "ID,Task,Duration,After\n1,Dig,2,\n2,Pour,3,1 - Dig\n3,X,2,#2\n4,Y,1,Task 3",
    "names with commas": 'Task,Duration,After\n"Dig, north",7,\nPour,3,\nX,1,"Dig, north, Pour"',
    "0 for none": "Task,Duration,Predecessors\nA,3,0\nB,5,1",
    "a column for each link": "ID,Duration,Pred 1,Pred 2\nA,2,,\nB,7,,\nC,1,A,B",
    "one heading over two columns": "ID,Duration,Predecessors,\nA,2,,\nB,7,,\nC,1,A,B",
    "a type and lag for each link": 'ID,Duration,After,Type,Lag\nA,2,,,\nB,3,,,\nC,3,"A,B","FS,SS","1,5"',
    "a row for each further link": "ID,Duration,After,Type,Lag\nA,2,,,\nB,3,,,\nC,3,A,FS,\n,,B,SS,5",
    "a row repeated for each link": "ID,Duration,After\nA,2,\nB,7,\nC,1,A\nC,1,B",
    "types and lags by their cells": "ID,Duration,After,Logic,Offset (h)\n1,4,,,\n2,6,1,SS,2",
    "no known heading at all": "Step,What,How long,Must follow\n1,Cut,7h,\n3,Weld,60 min,1",
    "a job's rows in order": "Job,Machine,Duration\nJ1,M1,3\nJ1,M2,5\nJ2,M1,4",
    "types in words": "ID,Duration,After,Dependency Type,Lag,Type\nA,2,,,0,Civil\nB,7,A,Start-to-Start,1,Civil",
    "a sheet of plain links": workbook(P=[["id", "duration"], ["a", 3], ["b", 5]], L=[["From", "To"], ["a", "b"]]),
    "events": "Activity,i,j,Duration\nA,1,2,3\nB,2,3,5\nC,1,3,2",
    "events as ids": "Работа;Продолжительность\n1-2;3\n2-3;5\n1-3;2",
    "units in a column": "Task,Duration,Unit,After\nA,7,hours,\nB,60,min,A",
    "three estimates": "Activity,After,Optimistic,Most likely,Pessimistic\nA,-,1,3,4\nB,A,2,5,9",
    "headings split in two": "Activity,Planned,Immediate\nID,Duration,Predecessors\n1,3,\n2,5,1",
    "headings under group titles": "ID,Task,Timing,Links,\n,,Duration,Predecessors,Successors\n1,A,3,,\n2,B,5,1,",
    "headings in two languages": "ID,Task,Duration,After\nКод,Работа,Длительность,После\n1,A,3,\n2,B,5,1",
    "a total with figures": "Task,Duration,After,Cost,Men\nA,3,,100,2\nB,5,A,200,3\nTOTAL,18,,300,5",
    "a total of the links too": "ID,Task,Duration,After,Lag\n1,A,3,,\n2,B,4,1,1\nTotal,,17,1,1",
    "subtotals": "ID,Task,Duration,After\n1,A,4,\n2,B,5,1SS+1\n,Subtotal,9,\n3,C,2,2\n,Project total,11,",
    "a sum with no label": "ID,Task,Duration,After\n1,A,4,\n2,B,5,1SS+3\n,,9,",
    "a table below": "ID,Task,Duration,After\n1,A,3,\n2,B,5,1\n\nStores\nMaterial,Unit,Qty\nCement,t,40",
    "more work below": "ID,Task,Duration,After\n1,A,2,\n2,B,5,1\n\nTask ID,Duration,Name,Predecessors\n3,1,C,2",
    "all in one column": workbook(P=[["id,duration,after"], ["a,3,"], ["b,5,a"]]),
}


@pytest.mark.parametrize("form", CHAINS)
def test_links_and_ids_are_found_however_they_are_headed(form):
    assert finish(CHAINS[form]) == 8


@pytest.mark.parametrize(
    "table",
    [
        "Nr.;Vorgangsname;Dauer;Vorgänger\n1;A;1 Woche;\n2;B;3 Tage;1EA+2 Tage\n3;C;1 Tag?;2AA+1 fTag",
        "N°;Nom de la tâche;Durée;Prédécesseurs\n1;A;1 s;\n2;B;3 jours;1FD+2 jrs\n3;C;1 jour;2DD+1 jour écoulé",
        "Id;Nombre de tarea;Duración;Predecesoras\n1;A;1 sem.;\n2;B;3 días;1FC+2 días\n3;C;1 día;2CC+1 díat",
        "ID;Name;Duration;Predecessors\n1;A;1w;\n2;B;3 working days;1-FS=P2D\n3;C;1d;2SS +1 calendar day",
        "ID;Name;Duration;Predecessors\n1;A;5d;\n2;B;3d;1: FS 2\n3;C;1d;2SS+1ed",
    ],
    ids=["German", "French", "Spanish", "words", "plain lag"],
)
def test_each_programs_units_and_link_codes_mean_the_same(table):
    plan = plan_in(table.encode("cp1252"))
    assert hours(plan) == {"1": 120, "2": 72, "3": 24}
    assert (links(plan, "2"), links(plan, "3")) == ([("1", "FS", 48)], [("2", "SS", 24)])
    assert plan.activities["3"].after[0].elapsed


def test_a_unit_under_its_heading_counts_and_weeks_are_shown_as_days():
    assert finish("ID,Duration,After\n,(weeks),\n1,2,\n2,3,1FS+1") == 30


@pytest.mark.parametrize(
    ("heading", "name"),
    [("Work Center", 100), ("Assigned To", "Ann"), ("Механизм", "К1"), ("Kit", "Lathe 1")],
)
def test_machines_and_people_are_found_however_they_are_headed(heading, name):
    assert finish(f"id,duration,{heading}\na,3,{name}\nb,5,{name}") == 8


def test_a_machine_and_its_operator_are_both_held_but_its_type_is_not():
    plan = plan_in("ID,Duration,Machine,Machine type,Operator,Crew size\na,2,L1,Lathe,Bob,2\nb,3,L2,Lathe,Bob,2")
    assert held(plan) == {"a": ["L1", "Bob"], "b": ["L2", "Bob"]}


def test_resources_that_are_joined_by_a_sign_are_each_held():
    plan = plan_in("id,duration,uses\na,1,Crew + Crane\nb,1,Crane\nc,1,Smith & Sons")
    assert held(plan) == {"a": ["Crew", "Crane"], "b": ["Crane"], "c": ["Smith & Sons"]}


def test_the_operations_of_a_job_follow_one_another():
    plan = plan_in("Job,Op,Work Center,Hours\nA,20,Mill,2\nA,10,Lathe,3\nB,10,Lathe,4")
    assert [links(plan, id) for id in plan.activities] == [[("A/10", "FS", 0)], [], []]
    assert codes(plan) == ["routings_assumed"]


def test_a_link_to_a_key_that_is_gone_is_not_bound_to_a_row():
    assert '"1", which is not in the plan' in refusal_of("Task,Duration,After,Key\nA,1,,3\nB,1,1,4\nC,1,2;3,5").message


def test_a_table_below_gives_capacities():
    assert finish("id,duration,uses\na,3,crew\nb,4,crew\n\nResource,Capacity\ncrew,2") == 4


@pytest.mark.parametrize("plan", ["Resource,Qty\na,3,crew,2\nb,5,crew,2", "Crane,Crew\na,3,0,2\nb,5,1,2"])
def test_amounts_in_columns_of_their_own_count_against_a_capacity(plan):
    assert finish(f"id,duration,{plan}\n\nResource,Capacity\ncrew,3\ncrane,1") == 8


def test_ms_projects_workbook_has_its_assignments_on_another_sheet_and_inactive_tasks():
    tasks = [["ID", "Active", "Name", "Duration"], [1, "Yes", "A", 3], [2, "Yes", "B", 5], [3, "No", "C", 99]]
    assignments = [["Task Name", "Resource Name", "Work", "Units"], ["A", "Bob", 3, "100%"], ["B", "Bob", 5, "100%"]]
    assert held(plan_in(workbook(Task_Table=tasks, Assignment_Table=assignments))) == {"1": ["Bob"], "2": ["Bob"]}


@pytest.mark.parametrize(
    "table",
    [
        "Task,Duration,After,Workers,Priority,Line,Units\nA,2,,2,1,1,m\nB,3,1,1,2,2,m\nC,3,2,2,3,3,t",
        "Task,Duration,After,Level\nA,3,,640\nTotal station check,3,,660\nSum up,5,A,660",
    ],
    ids=range(2),
)
def test_columns_and_names_that_only_look_alike_change_nothing(table):
    plan = plan_in(table)
    assert (len(plan.activities), plan.resources, majorant.solve(plan).finish) == (3, {}, 8)


@pytest.mark.parametrize(
    ("table", "column", "heading"),
    [
        ("ID,Duration,Tied\nA,3,B\nB,5,", "before=Tied", "Tied"),
        ("ID,Duration,After,Dependency\nA,8,,permit\nB,5,,crane", "ignore=Dependency", "Dependency"),
        ("Task,Duration,After,Mark\nA,3,,1\nB,5,1,3\nC,1,,4\nD,0,3,7", "id=Mark", "Mark"),
        ("ID,Duration,Kit\nA,3,Bertha\nB,5,Bertha\nC,1,Tom", "uses=Kit", "Kit"),
        ("ID,Setup time,Run time\nA,1,8", "duration=Run time", "Run time"),
    ],
)
def test_real_doubt_is_refused_and_the_option_settles_it(table, column, heading):
    problem = refusal_of(table)
    assert (problem.code, f'"{heading}"' in problem.message, "--column" in problem.message) == ("ambiguous", True, True)
    assert finish(table, column=column) == 8


@pytest.mark.parametrize(
    "column",
    [
        "id=Lp; duration=Czas (dni); after=Po, czym",
        ["id=lp", "duration=Czas (dni)", "predecessors=Po, czym"],
        {"id": "Lp", "duration": "Czas (dni)", "after": "Po, czym"},
    ],
    ids=["text", "list", "mapping"],
)
def test_any_headings_can_be_named(column):
    assert finish("Lp;Czas (dni);Po, czym\n1;3;\n3;5;1", column=column) == 8


def test_a_named_column_replaces_the_one_with_the_usual_heading():
    table = "id,duration,after,Quick\na,3,,1\nb,5,a,2"
    assert (finish(table, column="duration=Quick"), finish(table, column="after=")) == (3, 5)


@pytest.mark.parametrize(
    ("column", "words"),
    [("after=Neds", 'Did you mean "Needs"'), ("afer=Needs", "no field"), ("Needs", "FIELD=HEADING")],
)
def test_a_column_option_that_fits_nothing_is_refused(column, words):
    assert words in refusal_of("id,duration,Needs\na,1,\nb,1,a", column=column).message


def test_a_plan_with_no_links_says_so_first_and_names_a_column_that_may_be_resources():
    assert codes(plan_in("id,duration,Owner\na,1,Ann\nb,1,Ann")) == ["no_links", "no_resources", "unknown_columns"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Dig,2,\nPour,soon,1", 'row 3, cell B3 (Duration of "Pour")'),
        ("Dig,2,\nPour,1,9", 'row 3 ("Pour"), activity "2"'),
        ("Dig,2,3\nPour,3,1\nCure,1,2", '"2" is in row 3 ("Pour")'),
    ],
)
def test_a_message_names_the_row_and_its_activity(rows, words):
    assert words in refusal_of(f"Task Name,Duration,Predecessors\n{rows}").message
