"""Small files in each format, and what reading them gives."""

from io import BytesIO

import openpyxl
import pytest

import majorant
from majorant.document import write_plan
from majorant.formats import ReadOptions, read

HOUR = 3_600_000_000
SHIFTS = "((0||0(s|08:00|f|12:00)())(0||1(f|17:00|s|13:00)()))"
WEEK = "".join(f"\x7f\x7f (0||{day}(){SHIFTS if 1 < day < 7 else '()'})" for day in range(1, 8))


def plan_in(content, **options):
    return read(content if isinstance(content, bytes) else content.encode(), ReadOptions(**options))


def refusal_of(content, **options):
    with pytest.raises(majorant.InputError) as caught:
        plan_in(content, **options)
    return caught.value.problems[0]


def codes(plan):
    return [warning.code for warning in plan.warnings]


def hours(plan):
    return {id: activity.duration / HOUR for id, activity in plan.activities.items()}


def links(plan, id):
    return [(link.predecessor, link.type, link.lag / HOUR) for link in plan.activities[id].after]


def capacities(plan, id):
    """From and to which day of the month a resource has how much."""
    (periods,) = (each["capacities"] for each in write_plan(plan)["resources"] if each["id"] == id)
    return [(each["from"][8:10], each.get("to", "")[8:10], each["capacity"]) for each in periods]


def dates(content, **options):
    """Day and time in January 2027, whose 4th is a Monday."""
    schedule = majorant.solve(plan_in(content), **{"ignore_resources": True} | options)
    return {each.id: f"{each.start[8:16]} {each.finish[8:16]}" for each in schedule.activities}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := BytesIO())
    return file.getvalue()


def p6_calendar(id, week=WEEK, exceptions="", **fields):
    data = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"
    return {"clndr_id": id, "clndr_name": f"calendar {id}", "clndr_data": data} | fields


def p6_task(code, hours, **fields):
    row = {"task_id": code, "task_code": code, "proj_id": 1, "clndr_id": 1, "task_type": "TT_Task"}
    return row | {"target_drtn_hr_cnt": hours, "remain_drtn_hr_cnt": hours} | fields


def p6_link(predecessor, successor, type="FS", lag=0):
    return {"task_id": successor, "pred_task_id": predecessor, "pred_type": f"PR_{type}", "lag_hr_cnt": lag}


def p6_project(id=1, **fields):
    return {"proj_id": id, "proj_short_name": f"P{id}", "clndr_id": 1, "plan_start_date": "2027-01-04 00:00"} | fields


def xer(*tasks, **tables):
    lines = ["ERMHDR\t20.12\t2027-01-01\tProject"]
    for name, rows in ({"PROJECT": [p6_project()], "CALENDAR": [p6_calendar(1)], "TASK": tasks} | tables).items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *columns])]
        lines += ["\t".join(["%R", *(str(row.get(column, "")) for column in columns)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def tag(name, *inner, **fields):
    return f"<{name}>{''.join(f'<{key}>{value}</{key}>' for key, value in fields.items())}{''.join(inner)}</{name}>\n"


def ms_task(uid, hours, *inner, **fields):
    return tag("Task", *inner, **{"UID": uid, "Name": f"Task {uid}", "Duration": f"PT{hours}H0M0S"} | fields)


def ms_link(predecessor, type=1, lag=0, format=7):
    return tag("PredecessorLink", PredecessorUID=predecessor, Type=type, LinkLag=lag, LagFormat=format)


def ms_project(*tasks, calendars="", resources="", assignments="", **fields):
    fields = {"StartDate": "2027-01-04T08:00:00", "CalendarUID": 1} | fields
    parts = {"Calendars": calendars, "Tasks": "".join(tasks), "Resources": resources, "Assignments": assignments}
    project = tag("Project", **fields, **parts)
    return project.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">')
