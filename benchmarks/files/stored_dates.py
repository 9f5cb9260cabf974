"""The dates and floats that P6 and MS Project stored in a file, read without Majorant's readers, beside ours."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import majorant
from majorant.formats.wall_clock import WallClock

Dates = tuple[datetime, datetime]
Row = dict[str, str]
MINUTE = 1 / 60  # of an hour


class Stored(NamedTuple):
    """Actual dates where there are any, and early dates for the rest. Finished work has no float."""

    start: str
    finish: str
    total_float: float | None = None  # hours
    late_finish: str = ""  # where the file has no float


class Difference(NamedTuple):
    activity: str
    stored: Dates | float
    ours: Dates | float


class Agreement(NamedTuple):
    compared: int
    differences: list[Difference]
    same_in_working_time: int  # of those: such as Friday evening for Monday morning
    floats_compared: int
    float_differences: list[Difference]


def kind_of(path: Path) -> str:
    if path.suffix == ".xer":
        return "P6 XER"
    return "P6 XML" if b"<APIBusinessObjects" in path.read_bytes()[:1000] else "MS Project XML"


def agreement(path: Path) -> Agreement:
    """With resources ignored, a start and a finish must both be equal to the minute, and so must a total float."""
    plan = majorant.load(path)
    ours = {each.id: each for each in majorant.solve(plan, ignore_resources=True).activities}
    stored = {name: each for name, each in READERS[kind_of(path)](path) if each.start and each.finish}
    clock, differences, nearly, floats = WallClock(plan), [], 0, []
    for name, each in stored.items():
        row, calendar = ours[name], clock.calendar_of(plan.activities[name], ())
        theirs, mine = (_moment(each.start), _moment(each.finish)), (_moment(str(row.start)), _moment(str(row.finish)))
        if theirs != mine:
            differences.append(Difference(name, theirs, mine))
            nearly += not any(map(calendar.worked, theirs, mine))
        total_float = each.total_float
        if total_float is None and each.late_finish:
            total_float = calendar.worked(theirs[1], _moment(each.late_finish)) / 3600
        if total_float is not None:
            floats.append((name, total_float, row.total_float or 0))
    unlike = [Difference(name, a, b) for name, a, b in floats if abs(a - b) > MINUTE]
    return Agreement(len(stored), differences, nearly, len(floats), unlike)


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None, second=0, microsecond=0)


def _number(text: str | None) -> float | None:
    return float(text.replace(",", ".")) if text else None


def _from_xer(path: Path) -> Iterator[tuple[str, Stored]]:
    tables = {}
    for table in path.read_text("latin-1").split("\n%T\t")[1:]:
        name, columns, *rows = table.split("\n")
        tables[name] = [
            dict(zip(columns.split("\t"), row.split("\t"), strict=False)) for row in rows if row[:2] == "%R"
        ]
    projects = {row["proj_id"]: row["proj_short_name"] for row in tables["PROJECT"]}
    codes = Counter(row["task_code"] for row in tables["TASK"])
    for row in tables["TASK"]:
        start, finish = row["act_start_date"] or row["early_start_date"], row["act_end_date"] or row["early_end_date"]
        prefix = f"{projects[row['proj_id']]}/" if codes[row["task_code"]] > 1 else ""
        if row["task_type"] not in ("TT_LOE", "TT_WBS"):
            total_float = None if row["act_end_date"] else _number(row["total_float_hr_cnt"])
            yield prefix + row["task_code"], Stored(start, finish, total_float)


def _from_p6_xml(path: Path) -> Iterator[tuple[str, Stored]]:
    projects = (each for each in ElementTree.parse(path).findall("{*}Project") if each.get("external") != "true")
    rows = [(each.findtext("{*}Id"), _fields(row)) for each in projects for row in each.findall("{*}Activity")]
    codes = Counter(row.get("Id") for _, row in rows)
    for project, row in rows:
        start = row.get("ActualStartDate") or row.get("RemainingEarlyStartDate", "")
        finish = row.get("ActualFinishDate") or row.get("RemainingEarlyFinishDate", "")
        late = "" if row.get("ActualFinishDate") else row.get("RemainingLateFinishDate", "")
        if row.get("Type") not in ("Level of Effort", "WBS Summary"):
            name = f"{project}/{row['Id']}" if codes[row.get("Id")] > 1 else row.get("Id", row["ObjectId"])
            yield name, Stored(start, finish, _number(row.get("TotalFloat")) if late else None, late)


def _from_ms_project(path: Path) -> Iterator[tuple[str, Stored]]:
    for row in map(_fields, ElementTree.parse(path).findall("{*}Tasks/{*}Task")):
        if "1" not in (row.get("Summary"), row.get("IsNull")) and "0" not in (row["UID"], row.get("Active")):
            slack = None if row.get("ActualFinish") else _number(row.get("TotalSlack"))  # tenths of a minute
            yield row["UID"], Stored(row.get("Start", ""), row.get("Finish", ""), slack and slack / 600)


def _fields(element: ElementTree.Element) -> Row:
    return {child.tag.partition("}")[2]: child.text or "" for child in element}


READERS = {"P6 XER": _from_xer, "P6 XML": _from_p6_xml, "MS Project XML": _from_ms_project}
