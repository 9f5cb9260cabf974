"""Public job shops as plans in hours, each with one rule of a real site added."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.solver.problems import Problem, read_problem

Document = dict[str, Any]

WEEK, WORKING_WEEK = 168, 120


class Shop(NamedTuple):
    problem: Problem
    record: int  # the best known finish without the rule

    @classmethod
    def read(cls, path: Path, record: int) -> "Shop":
        return cls(read_problem(path), record)

    @property
    def jobs(self) -> list[range]:
        length = len(self.problem.capacities)
        return [range(first, first + length) for first in range(0, len(self.problem.tasks), length)]

    def work(self, tasks: range) -> int:
        return sum(self.problem.tasks[task][0].duration for task in tasks)


def plain(shop: Shop) -> Document:
    after = {second: [str(first)] for first, second in shop.problem.links}
    activities = [
        {"id": str(number), "duration": task.duration, "uses": [f"m{task.uses[0][0]}"], "after": after.get(number, [])}
        for number, [task] in enumerate(shop.problem.tasks)
    ]
    return {"activities": activities, "resources": [{"id": f"m{n}"} for n in range(len(shop.problem.capacities))]}


def second_calendar(shop: Shop) -> Document:
    """The shop closes at weekends, and one machine an hour before the others."""
    plan, weeks = plain(shop), range(0, 3 * shop.record, WEEK)
    plan["resources"][0]["calendar"] = "early"
    calendars = [
        {"id": id, "closed": [[monday + hours, monday + WEEK] for monday in weeks]}
        for id, hours in (("week", WORKING_WEEK), ("early", WORKING_WEEK - 1))
    ]
    return plan | {"calendar": "week", "calendars": calendars}


def working_hours(finish: float) -> float:
    """Of a finish in a plan that closes at weekends."""
    weeks, hours = divmod(finish, WEEK)
    return weeks * WORKING_WEEK + min(hours, WORKING_WEEK)


def short_crew(shop: Shop) -> Document:
    plan = plain(shop)
    plan["resources"].append({"id": "crew", "capacity": len(shop.problem.capacities) - 1})
    for activity in plan["activities"]:
        activity["uses"].append("crew")
    return plan


def breakdown(shop: Shop, hours: int = 1) -> Document:
    """A third of the way through. It is given as closed time, which the last release can read too."""
    plan, since = plain(shop), shop.record // 3
    plan["resources"][0]["calendar"] = "broken"
    return plan | {"calendars": [{"id": "broken", "closed": [[since, since + hours]]}]}


def loose_due_date(shop: Shop) -> Document:
    """The shortest job is due a tenth before the record."""
    plan = plain(shop)
    plan["activities"][min(shop.jobs, key=shop.work)[-1]]["due"] = shop.record * 9 // 10
    return plan


def pin(shop: Shop) -> Document:
    """The middle operation of the shortest job is pinned to the middle of the record."""
    job = min(shop.jobs, key=shop.work)
    return plain(shop) | {
        "updates": [{"type": "pinned", "activity": str(job[len(job) // 2]), "start": shop.record // 2}]
    }


def all_due(factor: float, shop: Shop) -> Document:
    plan = plain(shop)
    for job in shop.jobs:
        plan["activities"][job[-1]]["due"] = int(factor * shop.work(job))
    return plan


RULES: dict[str, Callable[[Shop], Document]] = {
    "A second calendar that differs by an hour": second_calendar,
    "A crew one short of the machines": short_crew,
    "An hour's breakdown": breakdown,
    "A loose due date": loose_due_date,
    "A pin": pin,
}
