"""OR-Tools' CP-SAT on any instance: it finds better schedules, raises the bounds, and proves."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil, inf

from ortools.sat.python import cp_model

from majorant.engines.exact.cpsat.horizon import horizon_for
from majorant.engines.exact.cpsat.model import Model
from majorant.engines.state import SearchState
from majorant.problem.instance import Cost, Instance, Solution
from majorant.problem.timetable import solution_of

ENGINE = "cp-sat"
POLL_SECONDS = 0.005


def search(
    instance: Instance, state: SearchState, is_over: Callable[[], bool], workers: int = 1, work: float = inf
) -> None:
    """Settle the parts of the cost in their order. `work` limits each part, in CP-SAT's deterministic time."""
    for part in range(len(Cost._fields)):
        if state.has_settled(part):
            continue
        horizon = horizon_for(instance, state.best.cost, part)
        if horizon is None or not (model := Model(instance, horizon.time)).build(is_over):
            return
        stage = _Stage(model, state, part, horizon.is_safe)
        while not state.has_settled(part):
            if is_over() or not stage.run(_solver(state.effort.seed, workers, work), is_over):
                return
            if work < inf and not state.has_settled(part):
                return


def _solver(seed: int, workers: int, work: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = workers
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.max_deterministic_time = work
    if workers == 1:  # several vary these between them
        # A schedule's linear relaxation is weak, and with these off proofs come several times sooner.
        parameters.linearization_level = 0
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        parameters.use_phase_saving = False
    return solver


class _Stage(cp_model.CpSolverSolutionCallback):
    """Minimises one part of the cost, with the parts before it held at their best."""

    def __init__(self, model: Model, state: SearchState, part: int, may_prove: bool) -> None:
        super().__init__()
        self.model, self.state, self.part, self.may_prove = model, state, part, may_prove
        self.parts = model.cost()[: part + 1]
        self.known = state.best.cost[part]  # the best that the solver itself has
        model.cp.minimize(self.parts[part])

    def run(self, solver: cp_model.CpSolver, is_over: Callable[[], bool]) -> bool:
        """Whether it stopped for news: the part is settled, or another engine has a better schedule to start from."""
        self._start_from(self.state.best)
        solver.best_bound_callback = self._prove
        with ThreadPoolExecutor(1, "cp-sat") as executor:
            solving = executor.submit(solver.solve, self.model.cp, self)
            try:
                while not (wait([solving], POLL_SECONDS).done or is_over() or self._has_news()):
                    self.state.report()
            finally:
                while not solving.done():  # a stop that comes before the solver has begun is lost
                    solver.stop_search()
                    wait([solving], POLL_SECONDS)
        if solving.result() == cp_model.OPTIMAL:
            self._prove(solver.objective_value)
        return self._has_news()

    def on_solution_callback(self) -> None:
        starts = [self.value(start) for start in self.model.starts]
        modes = [[self.boolean_value(each) for each in chosen].index(True) for chosen in self.model.chosen]
        solution = solution_of(self.model.instance, starts, modes)
        self.known = min(self.known, solution.cost[self.part])
        if solution.cost < self.state.best.cost:
            self.state.offer(solution, ENGINE)

    def _start_from(self, best: Solution) -> None:
        cp, self.known = self.model.cp, best.cost[self.part]
        for part, most in zip(self.parts, best.cost, strict=False):
            cp.add(part <= most)
        cp.add(self.parts[self.part] >= self.state.bound[self.part])
        cp.clear_hints()  # type: ignore[no-untyped-call]
        for activity, (start, mode) in enumerate(zip(best.starts, best.modes, strict=True)):
            cp.add_hint(self.model.starts[activity], int(start))
            for index, chosen in enumerate(self.model.chosen[activity]):
                if isinstance(chosen, cp_model.IntVar):
                    cp.add_hint(chosen, index == mode)

    def _has_news(self) -> bool:
        return self.state.best.cost[self.part] < self.known or self.state.has_settled(self.part)

    def _prove(self, bound: float) -> None:
        # A bound above a schedule that exists would mean that the model is wrong about that schedule.
        if self.may_prove and (least := ceil(bound - 0.25)) <= self.known:
            self.state.prove(Cost()._replace(**{Cost._fields[self.part]: least}))
