import importlib.util
import json
import shutil
import subprocess
import sys

import pytest

import majorant
from majorant.continuing import Derivation
from majorant.formats import write
from majorant.formats.work_calendar import DAY_NAMES
from tests.unit.formats.files import (
    dates,
    links,
    p6_link,
    p6_project,
    p6_task,
    plan_in,
    xer,
)

SCHEDULE_WITH_MPXJ = """
import json, sys, jpype, mpxj
jpype.startJVM("-XX:TieredStopAtLevel=1")
from org.mpxj.cpm import PrimaveraScheduler
from org.mpxj.primavera import PrimaveraXERFileReader

for path in sys.argv[1:]:
    project = PrimaveraXERFileReader().read(path)
    PrimaveraScheduler().schedule(project, project.getProjectProperties().getPlannedStart())
    tasks = [task for task in project.getTasks() if not task.getSummary()]
    print(json.dumps({str(t.getActivityID()): f"{str(t.getStart())[8:]} {str(t.getFinish())[8:]}" for t in tasks}))
"""
USES = {"A": 1, "B": 1, "C": 1, "D": 2, "E": 2, "F": 2}
UNSET = {"wbs_id": 1, "status_code": "TK_NotStart", "total_float_hr_cnt": 0, "late_end_date": "", "remain_work_qty": 8}
NUMBERS = {code: number for number, code in enumerate("ABCDEFM", 1)}


def task(code, hours, **fields):
    return p6_task(code, hours, task_id=NUMBERS[code], **UNSET, **fields)


SITE = xer(
    task("A", 16, task_name='The ""big"" pour'),
    task("B", 8, cstr_type="CS_MEOB", cstr_date="2027-01-04 17:00"),
    task("C", 4),
    *(task(code, 8, cstr_type="CS_MEOB", cstr_date="2027-01-29 17:00") for code in "DEF"),
    task("M", 0, task_type="TT_FinMile"),
    PROJECT=[p6_project(last_recalc_date="2027-01-04 08:00", export_flag="Y")],
    PROJWBS=[
        {"wbs_id": 1, "proj_id": 1, "proj_node_flag": "Y", "wbs_name": "Site", "wbs_short_name": "S", "seq_num": 1}
    ],
    RSRC=[{"rsrc_id": 1, "rsrc_short_name": "crane"}, {"rsrc_id": 2, "rsrc_short_name": "gang"}],
    RSRCRATE=[{"rsrc_id": id, "max_qty_per_hr": id} for id in (1, 2)],
    TASKPRED=[
        p6_link(NUMBERS[code], 7) | {"task_pred_id": n, "proj_id": 1, "pred_proj_id": 1}
        for n, code in enumerate("AF", 1)
    ],
    TASKRSRC=[
        {
            "taskrsrc_id": n,
            "task_id": NUMBERS[code],
            "proj_id": 1,
            "rsrc_id": id,
            "remain_qty_per_hr": 1,
            "remain_qty": 8,
        }
        for n, (code, id) in enumerate(USES.items(), 1)
    ],
    TASKMEMO=[{"memo_id": 1, "task_id": 3, "task_memo": "Café\x7f\x7f, twice"}],
)


def at(day, time):
    return f"2027-01-{day:02}T{time}"


LONG_DAY = [["06:00", "20:00"]]
WEEKS = {
    "as read": [],
    "progress": [
        {"type": "started", "activity": "B", "at": at(4, "09:00")},
        {"type": "finished", "activity": "B", "at": at(5, "10:00")},
        {"type": "started", "activity": "A", "at": at(5, "10:00")},
        {"type": "progress", "activity": "A", "at": at(5, "15:00"), "remaining": 12},
    ],
    "breakdown": [{"type": "down", "resource": "crane", "at": at(4, "08:00"), "until": at(6, "10:00")}],
    "edits": [
        {"type": "removed", "activity": "C"},
        {"type": "added", "activity": {"id": "Über", "duration": 3, "after": ["A"], "uses": ["crane"]}},
        {"type": "duration", "activity": "D", "duration": 20},
        {"type": "changed", "activity": "E", "set": {"after": [{"activity": "B", "type": "SS", "lag": 2.5}]}},
        {"type": "pinned", "activity": "F", "start": at(12, "13:00")},
    ],
    "overtime": [
        {"type": "changed", "calendar": "calendar 1", "set": {"week": dict.fromkeys(DAY_NAMES, LONG_DAY)}},
    ],
    "pause": [
        {"type": "started", "activity": "A", "at": at(4, "08:00")},
        {"type": "paused", "activity": "A", "at": at(4, "11:00"), "resumes": at(7, "08:00")},
    ],
}


def written(file=SITE, updates=(), encoding="cp1252", **options):
    """The XER, and our dates."""
    plan = plan_in(file.encode(encoding), **options)
    schedule = majorant.solve(plan, time_limit=0)
    if updates:
        schedule = majorant.replan(plan, schedule, updates, time_limit=0)
    ours = {each.id: f"{each.start[8:16]} {each.finish[8:16]}" for each in schedule.activities}
    return write(Derivation.behind(plan, schedule).current, schedule, "xer"), ours


def rows(file, table):
    columns, *lines = file.decode("cp1252").partition(f"%T\t{table}\r\n")[2].partition("\r\n%T")[0].split("\r\n")
    return [dict(zip(columns.split("\t"), line.split("\t"), strict=True)) for line in lines if line.startswith("%R")]


@pytest.mark.parametrize("week", WEEKS)
def test_the_files_own_links_and_constraints_give_our_dates_without_levelling(week):
    file, ours = written(updates=WEEKS[week])
    assert dates(file.replace(b"Majorant ", b"Planner's ")) == ours


@pytest.mark.skipif(not (importlib.util.find_spec("mpxj") and shutil.which("java")), reason="needs MPXJ and Java")
def test_mpxj_gets_our_dates_again_by_p6s_rules(tmp_path):
    weeks = {name: written(updates=updates) for name, updates in WEEKS.items() if name != "pause"}  # it has no pauses
    for name, (file, _) in weeks.items():
        (tmp_path / name).write_bytes(file)
    command = [sys.executable, "-c", SCHEDULE_WITH_MPXJ, *weeks]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert [json.loads(line) for line in output.splitlines()[-len(weeks) :]] == [ours for _, ours in weeks.values()]


def test_a_crane_is_sequenced_by_links_and_a_gang_by_a_constraint_beside_the_planners():
    file, ours = written()
    assert len(rows(file, "TASKPRED")) == 2 + 2
    (held,) = [row for row in rows(file, "TASK") if row["cstr_type"] == "CS_MSOA"]
    assert (held["cstr_date"], held["cstr_type2"]) == ("2027-01-05 08:00", "CS_MEOB")
    assert ours[held["task_code"]] == "05T08:00 05T17:00"


def test_the_dates_and_floats_are_in_the_file_before_p6_schedules_it():
    file, ours = written()
    tasks = {row["task_code"]: row for row in rows(file, "TASK")}
    stored = {id: f"{row['early_start_date'][8:]} {row['early_end_date'][8:]}" for id, row in tasks.items()}
    assert stored == {id: both.replace("T", " ") for id, both in ours.items()}
    assert (tasks["B"]["total_float_hr_cnt"], tasks["B"]["late_end_date"]) == ("0", "2027-01-04 17:00")


def test_what_kept_our_sequence_is_dropped_when_the_file_comes_back_and_does_not_pile_up():
    file, _ = written()
    assert plan_in(file).activities == plan_in(SITE).activities
    assert written(file.decode("cp1252"))[0] == file


def test_a_hold_that_the_planner_has_moved_is_theirs():
    file, _ = written()
    moved = file.replace(b"CS_MSOA\t2027-01-05", b"CS_MSOA\t2027-01-07")
    assert "07T08:00 07T17:00" in dates(moved).values()


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
def test_every_other_table_is_kept_byte_for_byte_in_the_files_encoding(encoding):
    file, _ = written(updates=WEEKS["edits"][1:2], encoding=encoding)
    text = file.decode(encoding)
    changed = {table.split()[0] for table in SITE.removesuffix("%E\r\n").split("%T\t") if table not in text}
    assert (changed, 'The ""big"" pour' in text) == ({"TASK", "TASKRSRC"}, True)
    assert links(plan_in(file), "Über") == [("A", "FS", 0)]


def test_reports_become_actuals_and_move_the_data_date():
    file, _ = written(updates=WEEKS["progress"])
    first, second, *_ = rows(file, "TASK")
    assert rows(file, "PROJECT")[0]["last_recalc_date"] == "2027-01-05 15:00"
    assert [first[name] for name in ("status_code", "remain_drtn_hr_cnt", "remain_work_qty")] == [
        "TK_Active",
        "12",
        "6",
    ]
    assert (second["status_code"], second["act_end_date"]) == ("TK_Complete", "2027-01-05 10:00")


def test_a_removed_activity_takes_its_rows_with_it_and_an_added_one_gets_its_crane():
    file, _ = written(updates=WEEKS["edits"])
    assert (rows(file, "TASKMEMO"), [row["task_id"] for row in rows(file, "TASKRSRC")]) == ([], [*"124568"])


def test_archived_work_stays_in_the_file_as_finished():
    file, _ = written(updates=[*WEEKS["progress"], {"type": "archived", "before": at(5, "12:00")}])
    second = rows(file, "TASK")[1]
    assert (second["task_code"], second["status_code"], second["act_end_date"]) == (
        "B",
        "TK_Complete",
        "2027-01-05 10:00",
    )


def test_numbers_have_the_files_decimal_mark():
    currency = "Project\tEUR\r\n%T\tCURRTYPE\r\n%F\tcurr_short_name\tdecimal_symbol\r\n%R\tEUR\t,\r\n"
    file, _ = written(SITE.replace("Project\r\n", currency, 1), WEEKS["edits"])
    assert "2,5" in [row["lag_hr_cnt"] for row in rows(file, "TASKPRED")]


def test_a_plan_that_did_not_come_as_xer_is_refused_with_a_way_out():
    plan = plan_in("id,duration\na,1\n")
    with pytest.raises(majorant.InputError, match="MS Project XML"):
        write(plan, majorant.solve(plan), "xer")
