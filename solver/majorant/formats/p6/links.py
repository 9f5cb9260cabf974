"""P6's relationships, and the calendars that their lags run on."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from majorant.formats.imported import Task, Tie
from majorant.formats.notes import Notes
from majorant.formats.p6.activities import seconds
from majorant.formats.record import Record
from majorant.formats.work_calendar import ALWAYS, WorkCalendar

LINK_TYPES = ("FS", "SS", "FF", "SF")


class LagRule(NamedTuple):
    """A project's scheduling option."""

    name: str
    project_calendar: WorkCalendar

    def calendar(self, predecessor: WorkCalendar, successor: WorkCalendar) -> WorkCalendar:
        if "successor" in self.name:
            return successor
        if "24" in self.name:
            return ALWAYS
        return self.project_calendar if "proj" in self.name else predecessor


def link(
    tasks: Mapping[str, Task],
    rows: Mapping[str, Record],
    links: Iterable[Record],
    rule_of: Callable[[Record], LagRule],
    notes: Notes,
) -> None:
    """`tasks` and `rows` are by `task_id`. The rows include the activities that are no work."""
    for row in links:
        source, target = row["pred_task_id"], row["task_id"]
        predecessor, successor = tasks.get(source), tasks.get(target)
        if predecessor and successor:
            tie = Tie(predecessor, *type_and_lag(row), None)
            if tie.lag:
                tie.calendar = rule_of(rows[target]).calendar(predecessor.calendar, successor.calendar)
            successor.ties.append(tie)
        elif (present := predecessor or successor) and not (source in rows and target in rows):
            notes.about(present.id, "link_outside", "Links between {} and work outside the file were left out.")


def type_and_lag(row: Record) -> tuple[str, int]:
    if (kind := row["pred_type"].removeprefix("PR_")[:2]) not in LINK_TYPES:
        raise row.fault("pred_type", "a type of link: finish or start, to finish or start")
    return kind, seconds(row.number("lag_hr_cnt"))
