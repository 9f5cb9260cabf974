"""CP-SAT with its default settings, on the textbook model of each problem."""

from collections import defaultdict
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.solver.problems import Problem, checked_finish, read_problem
from benchmarks.solver.results import Run


def run(name: str, file: Path, limit: float, workers: int) -> Run:
    """Building the model is not timed."""
    problem = read_problem(file)
    model = _Model(problem)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.catch_sigint_signal = False
    tracer = _Tracer()
    status = solver.solve(model.cp, tracer)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        starts = [solver.value(start) for start in model.starts]
        choices = [[solver.boolean_value(each) for each in chosen].index(True) for chosen in model.chosen]
        tracer.trace.append((solver.wall_time, checked_finish(problem, starts, choices)))
    return Run(name, file.name, limit, solver.wall_time, tracer.trace, status == cp_model.OPTIMAL, ignores_limit=True)


class _Model:
    def __init__(self, problem: Problem) -> None:
        self.cp = cp = cp_model.CpModel()
        horizon = sum(max(task).duration for task in problem.tasks)
        self.starts = [cp.new_int_var(0, horizon, "") for _ in problem.tasks]
        self.chosen: list[list[cp_model.LiteralT]] = []
        finishes: list[cp_model.LinearExprT] = []
        holds = defaultdict(list)
        for start, options in zip(self.starts, problem.tasks, strict=True):
            if len(options) == 1:
                self.chosen.append([True])
                finishes.append(start + options[0].duration)
                intervals = [cp.new_fixed_size_interval_var(start, options[0].duration, "")]
            else:
                self.chosen.append([cp.new_bool_var("") for _ in options])
                cp.add_exactly_one(self.chosen[-1])
                finishes.append(cp.new_int_var(0, horizon, ""))
                durations = cp_model.Domain.from_values([option.duration for option in options])
                duration = cp.new_int_var_from_domain(durations, "")
                cp.new_interval_var(start, duration, finishes[-1], "")
                intervals = []
                for option, chosen in zip(options, self.chosen[-1], strict=True):
                    cp.add(duration == option.duration).only_enforce_if(chosen)
                    intervals.append(cp.new_optional_fixed_size_interval_var(start, option.duration, chosen, ""))
            for option, interval in zip(options, intervals, strict=True):
                for resource, amount in option.uses if option.duration else ():
                    holds[resource].append((interval, amount))
        for before, after in problem.links:
            cp.add(self.starts[after] >= finishes[before])
        for resource, held in holds.items():
            if problem.capacities[resource] == 1:
                cp.add_no_overlap([interval for interval, _ in held])
            else:
                cp.add_cumulative([each for each, _ in held], [each for _, each in held], problem.capacities[resource])
        followed = {before for before, _ in problem.links}
        finish = cp.new_int_var(0, horizon, "")
        cp.add_max_equality(finish, [each for task, each in enumerate(finishes) if task not in followed])
        cp.minimize(finish)


class _Tracer(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.trace: list[tuple[float, int]] = []

    def on_solution_callback(self) -> None:
        self.trace.append((self.wall_time, round(self.objective_value)))
