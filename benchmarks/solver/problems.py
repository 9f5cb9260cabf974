"""The public benchmark files, read without Majorant so that the peer owes nothing to it."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple


class Option(NamedTuple):
    duration: int
    uses: tuple[tuple[int, int], ...]  # (resource, amount)


class Problem(NamedTuple):
    tasks: list[list[Option]]
    links: list[tuple[int, int]]  # finish to start
    capacities: list[int]


def read_problem(path: Path) -> Problem:
    """The folder that a file is in names its format."""
    rows = [[int(float(word)) for word in line.split()] for line in path.read_text().splitlines() if line.strip()]
    readers = {"jobshop": _job_shop, "openshop": _open_shop, "flexible": _flexible_shop, "rcpsp": _project}
    return readers[path.parent.name](rows)


def _job_shop(rows: list[list[int]]) -> Problem:
    return _chained([[[option] for option in _on_machines(iter(row), 0)] for row in rows[1:]], rows[0][1])


def _flexible_shop(rows: list[list[int]]) -> Problem:
    jobs = []
    for row in map(iter, rows[1:]):
        jobs.append([_on_machines(islice(row, 2 * next(row)), 1) for _ in range(next(row))])
    return _chained(jobs, rows[0][1])


def _on_machines(numbers: Iterator[int], first: int) -> list[Option]:
    """Pairs of machine and duration. A machine of -1 ends a job."""
    pairs = zip(numbers, numbers, strict=True)
    return [Option(duration, ((machine - first, 1),)) for machine, duration in pairs if machine >= 0]


def _chained(jobs: list[list[list[Option]]], machines: int) -> Problem:
    problem = Problem([], [], [1] * machines)
    for job in jobs:
        first = len(problem.tasks)
        problem.tasks.extend(job)
        problem.links.extend((task, task + 1) for task in range(first, len(problem.tasks) - 1))
    return problem


def _open_shop(rows: list[list[int]]) -> Problem:
    jobs, machines = rows[0]
    tasks = [
        [Option(duration, ((machine, 1), (machines + job, 1)))]
        for job, row in enumerate(rows[1:])
        for machine, duration in enumerate(row)
    ]
    return Problem(tasks, [], [1] * (machines + jobs))


def _project(rows: list[list[int]]) -> Problem:
    problem = Problem([], [], rows[1])
    resources = len(problem.capacities)
    for task, (duration, *rest) in enumerate(rows[2:]):
        uses = tuple((resource, amount) for resource, amount in enumerate(rest[:resources]) if amount)
        problem.tasks.append([Option(duration, uses)])
        problem.links.extend((task, successor - 1) for successor in rest[resources + 1 :])
    return problem


def checked_finish(problem: Problem, starts: list[int], choices: list[int]) -> int:
    """The finish of a schedule, which must keep every link and capacity."""
    options = [task[choice] for task, choice in zip(problem.tasks, choices, strict=True)]
    finishes = [start + option.duration for start, option in zip(starts, options, strict=True)]
    if min(starts) < 0 or any(finishes[before] > starts[after] for before, after in problem.links):
        raise ValueError("The schedule breaks a link.")
    changes = [
        change
        for start, finish, option in zip(starts, finishes, options, strict=True)
        for resource, amount in option.uses
        for change in ((start, amount, resource), (finish, -amount, resource))
    ]
    free = list(problem.capacities)
    for _, amount, resource in sorted(changes):
        free[resource] -= amount
        if free[resource] < 0:
            raise ValueError("The schedule overloads a resource.")
    return max(finishes)
