"""The mine and the workshop as the workbooks that their planners would type."""

from datetime import datetime
from io import BytesIO

import xlsxwriter

UNITS_IN_AN_HOUR = {"hours": 1, "minutes": 60}
DATES = ("start", "due", "at")


def sheets_of(plan):
    """By name, each sheet's rows. A column that no row fills is left out."""
    resources, materials = plan["resources"], plan.get("materials", ())
    settings = {"Name": "name", "Start": "start", "Time zone": "timezone", "Unit": "unit", "Calendar": "calendar"}
    records = {
        "Orders": map(_order, plan["orders"]),
        "Templates": (
            _step(each["id"], step, plan["unit"]) for each in plan["templates"] for step in each["activities"]
        ),
        "Resources": (
            {"Resource": each["id"], "Capacity": each.get("capacity", 1), "Skills": ", ".join(each.get("skills", ()))}
            for each in resources
        ),
        "Capacities": (
            {"Resource": each["id"], "Calendar": period["calendar"], "Capacity": period["capacity"]}
            for each in resources
            for period in each.get("capacities", ())
        ),
        "Changeovers": _changeovers(resources, plan["unit"]),
        "Locations": (
            {"Location": each["id"], "Name": each["name"], "At once": 1} for each in plan.get("locations", ())
        ),
        "Materials": (
            {"Material": each["id"], "Name": each.get("name"), "Stock": each.get("stock"), "Limit": each.get("limit")}
            for each in materials
        ),
        "Deliveries": (
            {"Material": each["id"], "Date": _value(delivery, "at"), "Amount": delivery["amount"]}
            for each in materials
            for delivery in each.get("deliveries", ())
        ),
        "Calendars": map(_calendar, plan["calendars"]),
        "Settings": ({"Setting": label, "Value": _value(plan, field)} for label, field in settings.items()),
    }
    return {name: _rows(listed) for name, each in records.items() if (listed := list(each))}


def workbook_of(sheets):
    with xlsxwriter.Workbook(file := BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e2e8f0"})
        plain = book.add_format({"align": "left"})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for column, cells in enumerate(zip(*rows, strict=True)):
                sheet.set_column(column, column, 3 + max(len(str(cell or "")) for cell in cells), plain)
                for row, cell in enumerate(cells):
                    sheet.write(row, column, cell, moment if isinstance(cell, datetime) else plain if row else heading)
            sheet.freeze_panes(1, 0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
    return file.getvalue()


def _rows(records):
    columns = [title for title in records[0] if any(record[title] for record in records)]
    return [columns, *([record[title] or None for title in columns] for record in records)]


def _value(fields, name):
    return datetime.fromisoformat(fields[name]) if name in DATES and name in fields else fields.get(name)


def _order(order):
    titles = {"Order": "id", "Name": "name", "Template": "template", "Rounds": "repeat", "Quantity": "quantity"}
    titles |= {"Location": "location", "Family": "family", "Due": "due", "Priority weight": "priority"}
    return {title: _value(order, field) for title, field in titles.items()}


def _step(template, step, unit):
    links = [link if isinstance(link, dict) else {"activity": link} for link in step.get("after", ())]
    link, uses, rate = (links or [{}])[0], step.get("uses", ()), step.get("rate")
    skills = [use for use in uses if isinstance(use, dict) and "skill" in use]

    def lag(field):
        return f"{link[field]} elapsed {unit}" if field in link and link.get("elapsed") else link.get(field)

    return {
        "Template": template,
        "Step": step["id"],
        "After": link.get("activity"),
        f"Lag ({unit})": lag("lag"),
        "Max lag": lag("max_lag"),
        f"Duration ({unit})": step.get("duration"),
        "Quantity": step.get("quantity"),
        "Rate per hour": _by_name(rate, UNITS_IN_AN_HOUR[unit]) if isinstance(rate, dict) else rate,
        f"Setup ({unit})": step.get("setup"),
        "Resources": "; ".join(_use(use) for use in uses if use not in skills),
        "Skill": "; ".join(f"{use['count']} x {use['skill']}" if "count" in use else use["skill"] for use in skills),
        "Consumes": _by_name(step.get("consumes", {})),
        "Produces": _by_name(step.get("produces", {})),
        "Calendar": step.get("calendar"),
        "Interruptible": "no" if step.get("interruptible") is False else None,
    }


def _by_name(figures, times=1):
    return "; ".join(f"{name}: {figure * times:g}" for name, figure in figures.items())


def _use(use):
    if isinstance(use, str):
        return use
    return " | ".join(use["one_of"]) if "one_of" in use else f"{use['resource']}[{use['amount']}]"


def _changeovers(resources, unit):
    machines = {}
    for each in resources:
        for done, times in each.get("changeover", {}).items():
            for following, time in times.items():
                machines.setdefault((done, following, time), []).append(each["id"])
    for (done, following, time), ids in machines.items():
        ends = {"From": done.replace("*", "any"), "To": following.replace("*", "any")}
        yield {"Resources": ", ".join(ids), **ends, f"Time ({unit})": time}


def _calendar(calendar):
    days = list(week := calendar.get("week", {}))
    hours = ", ".join("-".join(shift) for shift in week[days[0]]) if days else None
    return {"Calendar": calendar["id"], "Days": f"{days[0]}-{days[-1]}".title() if days else None, "Hours": hours}
