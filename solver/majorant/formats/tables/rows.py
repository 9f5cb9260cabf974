"""A plan and its schedule as the rows of a table that reads back as the same plan."""

import re
from typing import Any, NamedTuple

import msgspec

from majorant.document import write_plan
from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING
from majorant.formats.tables.lists import COUNT, SAME_AS, is_json
from majorant.formats.tables.settings import LONGEST_CELL, SCHEDULE_COLUMNS, write_settings
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

FIRST_COLUMNS = ("id", "name", "duration", "after", "uses")
LISTS = ("after", "uses", "meta", "rate", "consumes", "produces")
# A name that no reader could take for a list, an amount, a choice or a link's type and lag.
PLAIN_NAME = re.compile(r"[\w#/.()-]++(?: [\w#/.()-]++)*+")
ELAPSED_LENGTH = re.compile(r"-?[\d.]+[smh]")
UNSAFE_TEXT = re.compile(r"^[\s\u200b\ufeff]|[\s\u200b\ufeff]$|[\x00-\x09\x0b-\x1f\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|^$")


class Rows(NamedTuple):
    columns: list[str]
    rows: list[Document]
    settings: list[str]
    orders: list[Document]  # each with its answers


def plan_rows(plan: Plan, schedule: Schedule | None) -> Rows:
    """A value that a cell cannot hold exactly is also kept among the settings."""
    settings = write_plan(plan)
    activities = settings.pop("activities")
    shorthand = _Shorthand(plan)
    rows, exact = [], {}
    for activity in activities:
        row = shorthand.row(activity)
        unfit = [field for field, cell in row.items() if isinstance(cell, str) and not _fits(cell)]
        if unfit:
            exact[activity["id"]] = {field: activity[field] for field in unfit if field in activity}
            row |= {field: "" if field in LISTS else str(row[field])[:LONGEST_CELL] for field in unfit}
        rows.append(row)
    columns = list(dict.fromkeys([*FIRST_COLUMNS, *(field for row in rows for field in row)]))
    if schedule:
        columns[len(FIRST_COLUMNS) : len(FIRST_COLUMNS)] = SCHEDULE_COLUMNS
        by_id = {row["id"]: row for row in rows}
        for each in schedule.activities:
            placed = (each.start, each.finish, each.float, each.critical, each.state, "; ".join(each.uses))
            by_id.get(each.id, {}).update(zip(SCHEDULE_COLUMNS, placed, strict=True))
    settings |= {"resource_names": list(plan.resources)} | ({"activities": exact} if exact else {})
    answers = {each.id: msgspec.structs.asdict(each) for each in (schedule.orders if schedule else ())}
    orders = [order | answers.get(order["id"], {}) for order in settings.get("orders", ())]
    return Rows(columns, rows, write_settings(settings), orders)


def _fits(text: str) -> bool:
    return len(text) <= LONGEST_CELL and not UNSAFE_TEXT.search(text)


class _Shorthand:
    """Links and uses as planners write them, or as JSON where that would not read back the same."""

    def __init__(self, plan: Plan) -> None:
        self._unit = plan.unit[0]
        self._ids = {" ".join(id.casefold().split()) for id in plan.activities}

    def row(self, activity: Document) -> Document:
        row: Document = {field: self._cell(field, value) for field, value in activity.items() if field != "baseline"}
        row |= {f"baseline_{end}": time for end, time in activity.get("baseline", {}).items()}
        links = activity.get("after", ())
        if any(isinstance(link, dict) and "max_lag" in link for link in links):
            longest = "; ".join(map(self._max_lag, links))
            if is_json(row["after"]) or not _fits(row["after"]) or not _fits(longest):
                return row | {"after": msgspec.json.encode(links).decode()}
            row["max_lag"] = longest
        return row

    def _cell(self, field: str, value: Any) -> object:
        if field not in LISTS or isinstance(value, int | float):
            return value
        if field in ("after", "uses"):
            items = list(map(self._link if field == "after" else self._use, value))
        else:
            items = (
                [None] if field == "meta" else [_plain(name) and _figure(name, each) for name, each in value.items()]
            )
        return "; ".join(filter(None, items)) if all(items) else msgspec.json.encode(value).decode()

    def _max_lag(self, link: str | Document) -> str:
        if isinstance(link, str) or "max_lag" not in link:
            return "-"
        length = self._length(link["max_lag"])
        return f"{length[:-1]}{'e' * ('elapsed' in link)}{length[-1]}"

    def _link(self, link: str | Document) -> str | None:
        if isinstance(link, str):
            return _plain(link)
        lags = [self._length(link[field]) for field in ("lag", "max_lag") if field in link]
        # An elapsed day of a plan without dates need not be 24 hours.
        is_lost = "elapsed" in link and (not lags or not all(ELAPSED_LENGTH.fullmatch(lag) for lag in lags))
        if not _plain(link.get("activity", "")) or "calendar" in link or is_lost:
            return None
        text = f"{link['activity']}{' ' * (not link['activity'].isdecimal())}{link.get('type', 'FS')}"
        if "lag" in link:
            lag = self._length(link["lag"])
            text += f"{'+' * (lag[0] != '-')}{lag[:-1]}{'e' * ('elapsed' in link)}{lag[-1]}"
        return None if text.casefold() in self._ids else text

    def _use(self, use: str | Document) -> str | None:
        if isinstance(use, str):
            return _plain(use)
        options = use.get("one_of") or [use.get("resource") or use["skill"]]
        times = options if isinstance(options, dict) else dict.fromkeys(options)
        if not all(map(_plain, times)) or ("one_of" in use and len(times) < 2):
            return None
        text = "|".join(name if time is None else f"{name}:{self._length(time)}" for name, time in times.items())
        text = f"skill:{text}" if "skill" in use else text
        text = f"{use['count']} of {text}" if "count" in use else text
        if "same_as" in use:
            if not _plain(use["same_as"]):
                return None
            text += f" same as {use['same_as']}"
        return f"{text}[{use['amount']}]" if "amount" in use else text

    def _length(self, value: object) -> str:
        return value if isinstance(value, str) else f"{value:.5f}".rstrip("0").rstrip(".") + self._unit


def _plain(name: str) -> str | None:
    is_notation = " " in name and (COUNT.match(name) or SAME_AS.search(f" {name} "))
    is_word = name.lower() in NOTHING or name.lower() in ("skill", "навык")
    return name if PLAIN_NAME.fullmatch(name) and not is_word and not is_notation else None


def _figure(name: str, number: object) -> str:
    # Three decimals could be taken for thousands.
    return f"{name}: {number}{'0' * (len(str(number).partition('.')[2]) == 3)}"
