"""The UBO projects. CP-SAT has the textbook model, and every schedule is checked against the file by this module."""

import csv
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from ortools.sat.python import cp_model

import majorant
from benchmarks.markdown import print_table
from benchmarks.solver.problems import Option, Problem, checked_finish

SIZES = (20, 50, 100)


class Project(NamedTuple):
    problem: Problem  # without links
    lags: list[tuple[int, int, int]]  # from one start to another

    def finish(self, starts: list[int] | None) -> int | None:
        """None unless every lag is kept."""
        if starts is None or any(starts[first] + lag > starts[second] for first, second, lag in self.lags):
            return None
        return checked_finish(self.problem, starts, [0] * len(starts))


def read_project(path: Path) -> Project:
    rows = [list(map(int, re.findall(r"-?\d+", line))) for line in path.read_text().splitlines() if line.strip()]
    count = rows[0][0] + 2
    lags = [(r[0], *pair) for r in rows[1 : count + 1] for pair in zip(r[3 : 3 + r[2]], r[3 + r[2] :], strict=True)]
    tasks = [[Option(row[2], tuple(each for each in enumerate(row[3:]) if each[1]))] for row in rows[count + 1 : -1]]
    return Project(Problem(tasks, [], rows[-1]), lags)


def by_majorant(path: Path, seconds: float) -> list[int] | None:
    plan = majorant.load(path)
    schedule = majorant.solve(plan, time_limit=seconds)
    if problems := majorant.verify(plan, schedule):
        raise ValueError(f"{path.name}: {problems[0].message}")
    return [int(row.start) for row in schedule.activities]


def by_cp_sat(workers: int, path: Path, seconds: float) -> list[int] | None:
    (problem, lags), cp = read_project(path), cp_model.CpModel()
    tasks = [task[0] for task in problem.tasks]
    horizon = sum(max([task.duration, *(lag for i, _, lag in lags if i == n)]) for n, task in enumerate(tasks))
    starts = [cp.new_int_var(0, horizon, "") for _ in tasks]
    spans = [cp.new_fixed_size_interval_var(start, x.duration, "") for start, x in zip(starts, tasks, strict=True)]
    for first, second, lag in lags:
        cp.add(starts[second] >= starts[first] + lag)
    for resource, capacity in enumerate(problem.capacities):
        cp.add_cumulative(spans, [dict(task.uses).get(resource, 0) for task in tasks], capacity)
    cp.minimize(starts[-1])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    is_solved = solver.solve(cp) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return list(map(solver.value, starts)) if is_solved else None


SOLVERS: dict[str, Callable[[Path, float], list[int] | None]] = {
    "Majorant": by_majorant,
    "CP-SAT, 2 workers": partial(by_cp_sat, 2),
    "CP-SAT, 8 workers": partial(by_cp_sat, 8),
}


def run(folder: Path, seconds: float) -> None:
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        best = {row["file"]: int(row["best_known"]) for row in csv.DictReader(file)}

    def row(size: int, solver: str) -> list[object]:
        gaps, paths = [], sorted(folder.glob(f"ubo{size}-*.sch"))
        for path in paths:
            finish = read_project(path).finish(SOLVERS[solver](path, seconds))
            print(f"{path.name}, {solver}: {finish} against {best[path.name]}", file=sys.stderr, flush=True)
            gaps += [] if finish is None else [finish / best[path.name] - 1]
        return [size, solver, f"{len(gaps)} of {len(paths)}", f"{mean(gaps):+.2%}" if gaps else ""]

    header = ["Activities", "Solver", "Every lag kept", "Mean gap of those to the best known"]
    print_table(f"Maximum lags, {seconds:g} s", header, (row(size, solver) for size in SIZES for solver in SOLVERS))
