"""From a plan and its schedule to a file's bytes."""

from typing import NamedTuple

import msgspec

from majorant.errors import did_you_mean
from majorant.formats.source import refusal, shortened
from majorant.model.junctions import without_junctions
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule


class Export(NamedTuple):
    media_type: str
    ending: str
    title: str
    needs_schedule: bool = False


EXPORTS = {
    "json": Export("application/json", ".json", "JSON"),
    "csv": Export("text/csv; charset=utf-8", ".csv", "CSV"),
    "xlsx": Export("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx", "Excel workbook"),
    "xml": Export("application/xml", ".xml", "MS Project XML", needs_schedule=True),
    "xer": Export("application/octet-stream", ".xer", "P6 XER", needs_schedule=True),
    "ics": Export("text/calendar; charset=utf-8", ".ics", "iCalendar", needs_schedule=True),
    "svg": Export("image/svg+xml", ".svg", "Gantt chart", needs_schedule=True),
    "dot": Export("text/vnd.graphviz; charset=utf-8", ".dot", "Graphviz network"),
}
OTHER_NAMES = {"mspdi": "xml", "msproject": "xml", "ical": "ics", "icalendar": "ics", "gv": "dot", "excel": "xlsx"}


def export_named(name: str) -> str:
    """The key in `EXPORTS` for a format's name or a file's ending, in any letter case."""
    key = name.lower().removeprefix(".")
    key = OTHER_NAMES.get(key, key)
    if key not in EXPORTS:
        raise refusal(
            f'Majorant does not write "{shortened(name)}".{did_you_mean(key, EXPORTS)} '
            f"The formats are: {', '.join(EXPORTS)}."
        )
    return key


def write(plan: Plan, schedule: Schedule | None, format: str, resource: str | None = None) -> bytes:
    """The schedule in one of `EXPORTS`, or without one the plan alone. `resource` narrows an iCalendar to it."""
    name, plan = export_named(format), without_junctions(plan)
    if name not in ("json", "xer"):  # the others embed the plan, and would hand on the planner's whole file
        plan = msgspec.structs.replace(plan, source=None)
    if name in ("csv", "xlsx"):
        from majorant.formats.tables.writer import write_csv, write_xlsx

        return write_csv(plan, schedule) if name == "csv" else write_xlsx(plan, schedule)
    if name == "dot":
        from majorant.formats.dot import write_dot

        return write_dot(plan, schedule)
    if name == "json":
        from majorant.document import write_plan

        return msgspec.json.format(schedule.to_json() if schedule else msgspec.json.encode(write_plan(plan))) + b"\n"
    if schedule is None:
        raise refusal(f"{EXPORTS[name].title} shows a schedule. Solve the plan first.")
    if name == "xml":
        from majorant.formats.msproject.writer import write_msproject

        return write_msproject(plan, schedule)
    if name == "xer":
        from majorant.formats.p6.writer import write_xer

        return write_xer(plan, schedule)
    if name == "ics":
        from majorant.formats.icalendar import write_icalendar

        return write_icalendar(plan, schedule, resource)
    from majorant.formats.gantt_svg import write_gantt_svg

    return write_gantt_svg(plan, schedule)
