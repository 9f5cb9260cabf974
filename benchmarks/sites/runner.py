"""Solves plans with whichever Majorant is on the path. As a program: the limit as its argument, and JSON in and out."""

import json
import sys
from datetime import datetime
from typing import Any

import majorant


def figures_of(plan: dict[str, Any], schedule: majorant.Schedule) -> tuple[float, float, float, bool]:
    """The lateness, finish and lower bound in hours, and whether every pin is kept."""
    if problems := majorant.verify(plan, schedule):
        raise ValueError(problems[0].message)

    def hours(time: float | str) -> float:
        if not isinstance(time, str):
            return time
        return (datetime.fromisoformat(time) - datetime.fromisoformat(str(schedule.now))).total_seconds() / 3600

    keeps_pins = all(warning.code != "pin_missed" for warning in schedule.warnings)
    return schedule.lateness or 0, hours(schedule.finish), hours(schedule.lower_bound), keeps_pins


def solved(plan: dict[str, Any], seconds: float) -> tuple[float, float, float, bool]:
    return figures_of(plan, majorant.solve(plan, time_limit=seconds))


if __name__ == "__main__":
    json.dump([solved(plan, float(sys.argv[1])) for plan in json.load(sys.stdin)], sys.stdout)
