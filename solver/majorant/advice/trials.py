"""The search behind a remedy or a quote. It is limited by its work and not by time, so it always gives the same."""

from majorant.engines.effort import Effort
from majorant.model.schedule import Schedule

SEARCH_WORK = 3_000_000  # iterations times unfinished activities
LEAST_ITERATIONS, MOST_ITERATIONS = 50, 5_000


def effort_for(schedule: Schedule, iterations: int | None, seed: int) -> Effort:
    unfinished = sum(row.state != "finished" for row in schedule.activities)
    usual = min(max(SEARCH_WORK // max(unfinished, 1), LEAST_ITERATIONS), MOST_ITERATIONS)
    return Effort(None, usual if iterations is None else iterations, threads=1, seed=seed)
