"""OR-Tools' CP-SAT on any instance: it finds better schedules, raises the bounds, and proves."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil

from ortools.sat.python import cp_model

from majorant.engines.cpsat.horizon import horizon_for
from majorant.engines.cpsat.model import Model
from majorant.engines.instance import Cost, Instance
from majorant.engines.progress import Progress
from majorant.engines.timing import Timing

ENGINE = "cp-sat"
POLL_SECONDS = 0.005


def search(
    instance: Instance, progress: Progress, is_over: Callable[[], bool], workers: int = 1, work: float | None = None
) -> None:
    """Settle the parts of the cost in their order. `work` limits each in CP-SAT's deterministic time."""
    timing = Timing(instance)
    while not progress.is_proved and not is_over():
        attempt = _Attempt(timing, progress)
        if not attempt.run(is_over, workers, work):
            return


class _Attempt(cp_model.CpSolverSolutionCallback):
    """A search for schedules that beat the best one on the first part of the cost that is not yet proved."""

    def __init__(self, timing: Timing, progress: Progress) -> None:
        super().__init__()
        self.timing, self.progress = timing, progress
        self.start = progress.best
        self.part = next((part for part, value in enumerate(self.start.cost) if value > progress.bound[part]), 2)
        self.known = self.start.cost[self.part]

    def run(self, is_over: Callable[[], bool], workers: int, work: float | None) -> bool:
        """Whether another attempt may get further."""
        horizon = horizon_for(self.timing.instance, self.start.cost, self.part)
        if horizon is None:
            return False
        self.model = self._model(horizon.time)
        solver = self._solver(workers, work)
        if horizon.is_safe:
            solver.best_bound_callback = self._prove
        with ThreadPoolExecutor(1, "cp-sat") as executor:
            solving = executor.submit(solver.solve, self.model.cp, self)
            try:
                while not (wait([solving], POLL_SECONDS).done or is_over() or (work is None and self._is_outrun())):
                    self.progress.report()
            finally:
                while not solving.done():  # a stop that comes before the solver has begun is lost
                    solver.stop_search()
                    wait([solving], POLL_SECONDS)
        if solving.result() == cp_model.OPTIMAL and horizon.is_safe:
            self._prove(solver.objective_value)
        return self._is_outrun()

    def _model(self, horizon: int) -> Model:
        instance, model = self.timing.instance, Model(self.timing, horizon)
        parts = [
            model.total_past(model.starts, instance.pins),
            model.total_past(model.finishes, instance.dues),
            model.finish(),
        ]
        for part, most in zip(parts[: self.part + 1], self.start.cost, strict=False):
            model.cp.add(part <= most)
        model.cp.add(parts[self.part] >= self.progress.bound[self.part])
        model.cp.minimize(parts[self.part])
        for activity, (start, mode) in enumerate(zip(self.start.starts, self.start.modes, strict=True)):
            model.cp.add_hint(model.starts[activity], int(start))
            for index, chosen in enumerate(model.chosen[activity]):
                if isinstance(chosen, cp_model.IntVar):
                    model.cp.add_hint(chosen, index == mode)
        return model

    def _solver(self, workers: int, work: float | None) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = workers
        solver.parameters.random_seed = self.progress.effort.seed % 2**31
        solver.parameters.catch_sigint_signal = False
        # The linear relaxation of a schedule is weak, and with these off proofs come several times sooner.
        solver.parameters.linearization_level = 0
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.use_phase_saving = False
        if work is not None:
            solver.parameters.max_deterministic_time = work
        return solver

    def _is_outrun(self) -> bool:
        """This part is proved, or another engine has a better schedule to start again from."""
        best = self.progress.best.cost[self.part]
        return best < self.known or best <= self.progress.bound[self.part]

    def _prove(self, bound: float) -> None:
        parts = [0, 0, 0]
        parts[self.part] = min(ceil(bound - 0.25), self.start.cost[self.part])
        self.progress.prove(Cost(*parts))

    def on_solution_callback(self) -> None:
        starts = [self.value(start) for start in self.model.starts]
        modes = [[self.boolean_value(each) for each in chosen].index(True) for chosen in self.model.chosen]
        solution = self.timing.solution(starts, modes)
        self.known = min(self.known, solution.cost[self.part])
        self.progress.offer(solution, ENGINE)
