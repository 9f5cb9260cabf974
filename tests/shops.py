"""Plans for tests of the service."""

import random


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
