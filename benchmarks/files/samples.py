"""One seeded project in every format, with as many fields to a record as the real programs write."""

import csv
import json
import random
from collections.abc import Callable, Iterable, Sequence
from io import BytesIO, StringIO
from typing import NamedTuple

import xlsxwriter

CREWS = 50
CHAIN = 20
START = "2027-01-04"
# Fields that the programs write and that say nothing about the schedule, counted in their own files.
OTHER_FIELDS = {"TASK": 50, "TASKPRED": 5, "TASKRSRC": 40, "Task": 75, "Assignment": 55}
SHIFTS = "((0||0(s|08:00|f|12:00)())(0||1(s|13:00|f|17:00)()))"


class Work(NamedTuple):
    number: int
    hours: int
    crew: int
    links: list[tuple[int, str, int]]  # predecessor, type, hours of lag


def project(activities: int) -> list[Work]:
    chance = random.Random(activities)
    work = []
    for number in range(1, activities + 1):
        links = [(number - 1, "FS", 0)] if number % CHAIN != 1 else []
        if number > CHAIN and chance.random() < 0.5:
            links.append((number - CHAIN, "SS", chance.randint(1, 8)))
        work.append(Work(number, chance.randint(1, 80), chance.randint(1, CREWS), links))
    return work


def as_json(work: list[Work]) -> bytes:
    activities = [
        {
            "id": str(each.number),
            "name": f"Activity {each.number}",
            "duration": each.hours,
            "after": [{"activity": str(before), "type": kind, "lag": lag} for before, kind, lag in each.links],
            "uses": [f"crew {each.crew}"],
        }
        for each in work
    ]
    return json.dumps({"activities": activities}, indent=2).encode()


def _table(work: list[Work]) -> Iterable[Sequence[object]]:
    yield "ID", "Task Name", "Duration", "Predecessors", "Resource Names", "Notes"
    for each in work:
        links = ",".join(f"{before}{kind}+{lag} hrs" if lag else str(before) for before, kind, lag in each.links)
        yield each.number, f"Activity {each.number}", f"{each.hours} hrs", links, f"crew {each.crew}", "Checked"


def as_csv(work: list[Work]) -> bytes:
    text = StringIO()
    csv.writer(text).writerows(_table(work))
    return text.getvalue().encode()


def as_xlsx(work: list[Work]) -> bytes:
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(_table(work)):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def as_xer(work: list[Work]) -> bytes:
    def table(name: str, columns: str, rows: Iterable[Sequence[object]]) -> Iterable[str]:
        others = OTHER_FIELDS.get(name, 0)
        yield f"%T\t{name}"
        yield "\t".join(["%F", *columns.split(), *(f"other_{number}" for number in range(others))])
        yield from ("\t".join(["%R", *map(str, row), *["0.0000"] * others]) for row in rows)

    days = "".join(f"(0||{day}(){SHIFTS if 1 < day < 7 else '()'})" for day in range(1, 8))
    links = ((each.number, before, f"PR_{kind}", lag) for each in work for before, kind, lag in each.links)
    lines = [
        "ERMHDR\t20.12\t2027-01-01\tProject\tadmin\tadmin\tdbxDatabaseNoName\tProject Management\tUSD",
        *table(
            "PROJECT",
            "proj_id proj_short_name clndr_id plan_start_date export_flag",
            [(1, "P", 1, f"{START} 00:00", "Y")],
        ),
        *table(
            "CALENDAR",
            "clndr_id clndr_name clndr_type clndr_data",
            [(1, "Week", "CA_Base", f"(0||CalendarData()((0||DaysOfWeek()({days}))))")],
        ),
        *table("PROJWBS", "wbs_id proj_id proj_node_flag wbs_short_name wbs_name", [(1, 1, "Y", "P", "Project")]),
        *table(
            "RSRC", "rsrc_id rsrc_short_name rsrc_type", ((n, f"crew {n}", "RT_Labor") for n in range(1, CREWS + 1))
        ),
        *table(
            "TASK",
            "task_id proj_id wbs_id clndr_id task_type task_code task_name target_drtn_hr_cnt remain_drtn_hr_cnt",
            ((w.number, 1, 1, 1, "TT_Task", w.number, f"Activity {w.number}", w.hours, w.hours) for w in work),
        ),
        *table("TASKPRED", "task_id pred_task_id pred_type lag_hr_cnt", links),
        *table(
            "TASKRSRC",
            "taskrsrc_id task_id proj_id rsrc_id remain_qty_per_hr",
            ((w.number, w.number, 1, w.crew, 1) for w in work),
        ),
        "%E\r\n",
    ]
    return "\r\n".join(lines).encode("cp1252")


def as_xml(work: list[Work], *, padded: bool = True) -> bytes:
    def record(name: str, inner: str = "", **fields: object) -> str:
        return f"<{name}>{''.join(f'<{field}>{value}</{field}>' for field, value in fields.items())}{inner}</{name}>\n"

    def others(name: str) -> str:
        return "".join(f"\n\t\t\t<OtherField{n}>0</OtherField{n}>" for n in range(OTHER_FIELDS[name] * padded))

    def links(each: Work) -> Iterable[str]:
        for before, kind, lag in each.links:
            yield record("PredecessorLink", PredecessorUID=before, Type=1 if kind == "FS" else 3, LinkLag=lag * 600)

    in_task, in_assignment = others("Task"), others("Assignment")
    tasks = (
        record(
            "Task",
            in_task + "".join(links(w)),
            UID=w.number,
            Name=f"Activity {w.number}",
            OutlineLevel=1,
            Start=f"{START}T08:00:00",
            Finish=f"{START}T17:00:00",
            Duration=f"PT{w.hours}H0M0S",
        )
        for w in work
    )
    crews = (record("Resource", UID=n, Name=f"crew {n}", Type=1, MaxUnits=1) for n in range(1, CREWS + 1))
    assignments = (record("Assignment", in_assignment, TaskUID=w.number, ResourceUID=w.crew, Units=1) for w in work)
    parts = {"Tasks": tasks, "Resources": crews, "Assignments": assignments}
    body = "".join(f"<{name}>{''.join(records)}</{name}>" for name, records in parts.items())
    start = f"<StartDate>{START}T08:00:00</StartDate>"
    return f'<Project xmlns="http://schemas.microsoft.com/project">{start}{body}</Project>'.encode()


def as_job_shop(work: list[Work]) -> bytes:
    jobs = [work[first : first + CHAIN] for first in range(0, len(work), CHAIN)]
    rows = (" ".join(f"{each.crew - 1} {each.hours}" for each in job) for job in jobs)
    return "\n".join([f"{len(jobs)} {CREWS}", *rows]).encode()


SAMPLES: dict[str, Callable[[list[Work]], bytes]] = {
    "JSON": as_json,
    "CSV": as_csv,
    "XLSX": as_xlsx,
    "P6 XER": as_xer,
    "MS Project XML": as_xml,
    "MS Project XML, lean": lambda work: as_xml(work, padded=False),
    "Job shop": as_job_shop,
}
