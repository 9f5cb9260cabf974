"""Plans for tests of the service."""

import random

from tests.cases.loader import CASES

_BOOK = next(case.plan for case in CASES if case.name == "book-table")
# The book's contour (best finish 67), with enough idle work beside it that the repair leaves it to the search.
BOOK = _BOOK | {"activities": _BOOK["activities"] + [{"id": f"idle-{n}", "duration": 1} for n in range(20)]}


def job_shop(jobs, machines, seed=0, prefix="j"):
    """From about 15 by 15, no search proves it optimal, so a search lasts its whole time limit."""
    chance = random.Random(seed)
    return {
        "activities": [
            {
                "id": f"{prefix}{job}-{step}",
                "duration": chance.randint(1, 99),
                "uses": [f"m{machine}"],
                "after": [f"{prefix}{job}-{step - 1}"] if step else [],
            }
            for job in range(jobs)
            for step, machine in enumerate(chance.sample(range(machines), machines))
        ]
    }


def chain(**durations):
    """One activity after another. It needs no search."""
    ids = list(durations)
    activities = [{"id": id, "duration": durations[id], "after": ids[:index][-1:]} for index, id in enumerate(ids)]
    return {"activities": activities}


def lasts(activity, duration):
    return {"type": "duration", "activity": activity, "duration": duration}
