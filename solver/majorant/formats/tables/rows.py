"""A plan and its schedule as the rows of a table that reads back as the same plan."""

import re
from typing import Any, NamedTuple

import msgspec

from majorant.document import write_plan
from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING
from majorant.formats.tables.settings import LONGEST_CELL, SCHEDULE_COLUMNS, write_settings
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

FIRST_COLUMNS = ("id", "name", "duration", "after", "uses")
# A name that no reader could take for a list, an amount, a choice or a link's type and lag.
PLAIN_NAME = re.compile(r"[\w#/.()-]++(?: [\w#/.()-]++)*+")
UNSAFE_TEXT = re.compile(r"^[\s\u200b\ufeff]|[\s\u200b\ufeff]$|[\x00-\x09\x0b-\x1f\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|^$")


class Rows(NamedTuple):
    columns: list[str]
    rows: list[Document]
    settings: list[str]


def plan_rows(plan: Plan, schedule: Schedule | None) -> Rows:
    """A value that a cell cannot hold exactly is also kept among the settings."""
    settings = write_plan(plan)
    activities = settings.pop("activities")
    shorthand = _Shorthand(plan)
    rows, exact = [], {}
    for activity in activities:
        row = {field: shorthand.cell(field, value) for field, value in activity.items()}
        unfit = [field for field, cell in row.items() if isinstance(cell, str) and not _fits(cell)]
        if unfit:
            exact[activity["id"]] = {field: activity[field] for field in unfit}
            row |= {
                field: "" if field in ("after", "uses", "meta") else str(row[field])[:LONGEST_CELL] for field in unfit
            }
        rows.append(row)
    columns = list(dict.fromkeys([*FIRST_COLUMNS, *(field for row in rows for field in row)]))
    if schedule:
        columns[len(FIRST_COLUMNS) : len(FIRST_COLUMNS)] = SCHEDULE_COLUMNS
        by_id = {row["id"]: row for row in rows}
        for each in schedule.activities:
            placed = (each.start, each.finish, each.float, each.critical, each.state, "; ".join(each.uses))
            by_id.get(each.id, {}).update(zip(SCHEDULE_COLUMNS, placed, strict=True))
    settings |= {"resource_names": list(plan.resources)} | ({"activities": exact} if exact else {})
    return Rows(columns, rows, write_settings(settings))


def _fits(text: str) -> bool:
    return len(text) <= LONGEST_CELL and not UNSAFE_TEXT.search(text)


class _Shorthand:
    """Links and uses as planners write them, or as JSON where that would not read back the same."""

    def __init__(self, plan: Plan) -> None:
        self._unit = plan.unit[0]
        self._ids = {" ".join(id.casefold().split()) for id in plan.activities}

    def cell(self, field: str, value: Any) -> object:
        if field not in ("after", "uses", "meta"):
            return value
        items = [None] if field == "meta" else list(map(self._link if field == "after" else self._use, value))
        return "; ".join(filter(None, items)) if all(items) else msgspec.json.encode(value).decode()

    def _link(self, link: str | Document) -> str | None:
        if isinstance(link, str):
            return _plain(link)
        if not _plain(link.get("activity", "")) or "calendar" in link or ("elapsed" in link and "lag" not in link):
            return None
        text = f"{link['activity']}{' ' * (not link['activity'].isdecimal())}{link.get('type', 'FS')}"
        if "lag" in link:
            lag = self._length(link["lag"])
            if "elapsed" in link and lag.endswith("d"):
                return None  # an elapsed day of a plan without dates need not be 24 hours
            text += f"{'+' * (lag[0] != '-')}{lag[:-1]}{'e' * ('elapsed' in link)}{lag[-1]}"
        return None if text.casefold() in self._ids else text

    def _use(self, use: str | Document) -> str | None:
        if isinstance(use, str):
            return _plain(use)
        options = use.get("one_of") or [use["resource"]]
        times = options if isinstance(options, dict) else dict.fromkeys(options)
        if not all(map(_plain, times)) or ("one_of" in use and len(times) < 2):
            return None
        text = "|".join(name if time is None else f"{name}:{self._length(time)}" for name, time in times.items())
        return f"{text}[{use['amount']}]" if "amount" in use else text

    def _length(self, value: object) -> str:
        return value if isinstance(value, str) else f"{value:.5f}".rstrip("0").rstrip(".") + self._unit


def _plain(name: str) -> str | None:
    return name if PLAIN_NAME.fullmatch(name) and name.lower() not in NOTHING else None
