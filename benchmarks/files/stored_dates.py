"""The dates that P6 and MS Project stored in a file, read without Majorant's readers, and how ours compare."""

from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import majorant

Dates = tuple[datetime, datetime]


class Difference(NamedTuple):
    activity: str
    stored: Dates
    ours: Dates


class Agreement(NamedTuple):
    compared: int
    differences: list[Difference]
    finish: datetime
    stored_finish: datetime | None


def agreement(path: Path) -> Agreement:
    """With resources ignored, a start and a finish must both be equal to the minute."""
    schedule = majorant.solve(majorant.load(path), ignore_resources=True)
    stored = _from_xer(path) if path.suffix == ".xer" else _from_xml(path)
    ours = {each.id: (_moment(str(each.start)), _moment(str(each.finish))) for each in schedule.activities}
    stored_finish = max((finish for _, finish in stored.values()), default=None)
    differences = [Difference(name, dates, ours[name]) for name, dates in stored.items() if ours[name] != dates]
    return Agreement(len(stored), differences, _moment(str(schedule.finish)), stored_finish)


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


def _from_xer(path: Path) -> dict[str, Dates]:
    """Actual dates where there are any, and early dates for the rest."""
    tables = {}
    for table in path.read_text("latin-1").split("\n%T\t")[1:]:
        name, columns, *rows = table.split("\n")
        tables[name] = [
            dict(zip(columns.split("\t"), row.split("\t"), strict=False)) for row in rows if row[:2] == "%R"
        ]
    projects = {row["proj_id"]: row["proj_short_name"] for row in tables["PROJECT"]}
    codes = Counter(row["task_code"] for row in tables["TASK"])
    dates = {}
    for row in tables["TASK"]:
        start, finish = row["act_start_date"] or row["early_start_date"], row["act_end_date"] or row["early_end_date"]
        prefix = f"{projects[row['proj_id']]}/" if codes[row["task_code"]] > 1 else ""
        if start and finish and row["task_type"] not in ("TT_LOE", "TT_WBS"):
            dates[prefix + row["task_code"]] = (_moment(start), _moment(finish))
    return dates


def _from_xml(path: Path) -> dict[str, Dates]:
    tasks = ElementTree.parse(path).findall("{*}Tasks/{*}Task")
    rows = ({child.tag.partition("}")[2]: child.text or "" for child in task} for task in tasks)
    work = (row for row in rows if "1" not in (row.get("Summary"), row.get("IsNull")))
    return {row["UID"]: (_moment(row["Start"]), _moment(row["Finish"])) for row in work}
