"""Any instance as a CP-SAT model of the schedules that end by a horizon."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT, LiteralT

from majorant.engines.exact.cpsat.shifts import starts_by_span
from majorant.engines.exact.cpsat.travel import Routes, Visit
from majorant.engines.exact.cpsat.working_time import worked
from majorant.model.timeline import Timeline
from majorant.problem.bounds.loads import certain_uses
from majorant.problem.bounds.paths import longest_paths
from majorant.problem.instance import NOBODY, NOWHERE, Arc, Instance, Mode, Supply
from majorant.problem.rules import MaxLag, Stock, Tie


class Hold(NamedTuple):
    activity: int
    amount: int
    present: LiteralT
    interval: IntervalVar


class Model:
    def __init__(self, instance: Instance, horizon: int) -> None:
        self.instance, self.horizon = instance, horizon
        self.cp = CpModel()
        self.paths = longest_paths(instance)
        self.starts: list[IntVar] = []
        self.finishes: list[LinearExprT] = []
        self.chosen: list[list[LiteralT]] = []  # by activity and mode
        self.holds: dict[int, list[Hold]] = defaultdict(list)

    def build(self, is_over: Callable[[], bool]) -> bool:
        """False if it was cut short."""
        return not any(is_over() for _ in self._steps())

    def cost(self) -> list[LinearExprT]:
        """As the parts of a `Cost`. The model allows no shortage."""
        instance = self.instance
        finish = self.cp.new_int_var(instance.floor, self.horizon, "")
        for each, tail in zip(self.finishes, instance.tails, strict=True):
            self.cp.add(finish >= each + tail)
        slip = self._total_past(self.starts, instance.pins, {}) + LinearExpr.sum(
            list(map(self._excess, instance.max_lags))
        )
        return [0, slip, self._total_past(self.finishes, instance.dues, instance.weights), finish]

    def _steps(self) -> Iterator[None]:
        for activity, modes in enumerate(self.instance.modes):
            self._add_activity(activity, modes)
            yield
        for arc in self.instance.graph.arcs:
            self._add_link(arc)
            yield
        routes = Routes(self.cp, self.horizon)
        for resource, holds in self.holds.items():
            supply = self.instance.supplies[resource]
            self._add_resource(supply, holds)
            if supply.travel or supply.changeover:
                yield from routes.add(supply, [self._visit(hold) for hold in holds])
        for stock in self.instance.stocks:
            self._add_stock(stock)
            yield
        for tie in self.instance.ties:
            self._add_tie(tie)

    def _add_stock(self, stock: Stock) -> None:
        """What reports have left owing is made good by the first to be given, and binds only those who take."""
        taken_at, given_at = (self.finishes, self.starts) if stock.is_room else (self.starts, self.finishes)
        changes: list[tuple[LinearExprT, int]] = [(time, amount) for time, amount, _ in stock.changes]
        changes += ((taken_at[node], -amount) for node, amount in stock.takes.items())
        changes += ((given_at[node], amount) for node, amount in stock.gives.items())
        since: LinearExprT = 0
        if stock.level < 0:
            since = self.cp.new_int_var(0, self.horizon, "")
            for time in (time for time, amount in changes if amount < 0):
                self.cp.add(since <= time)
        times, amounts = zip((since, stock.level), *changes, strict=True)
        self.cp.add_reservoir_constraint(times, amounts, 0, sum(map(abs, amounts)))

    def _add_tie(self, tie: Tie) -> None:
        taken = {
            resource: self.cp.new_bool_var("") for _, resources in tie for resource in resources if resource != NOBODY
        }
        self.cp.add_at_most_one(taken.values())
        for node, resources in tie:
            for chosen, resource in zip(self.chosen[node], resources, strict=True):
                if resource != NOBODY:
                    self.cp.add_implication(chosen, taken[resource])

    def _excess(self, lag: MaxLag) -> LinearExprT:
        source = 0 if lag.source == NOBODY else self._worked(lag.calendar, lag.source, lag.from_finish)
        excess = self.cp.new_int_var(0, self.horizon + abs(lag.lag), "")
        self.cp.add(excess >= self._worked(lag.calendar, lag.target, lag.to_finish) - source - lag.lag)
        return excess

    def _worked(self, calendar: Timeline | None, activity: int, at_finish: bool) -> LinearExpr:
        time = (self.finishes if at_finish else self.starts)[activity]
        return worked(self.cp, calendar, time, self.paths.starts[activity], self._latest(activity))

    def _total_past(
        self, times: Sequence[LinearExprT], wanted: Mapping[int, int], weights: Mapping[int, int]
    ) -> LinearExpr:
        excesses = []
        for activity, time in wanted.items():
            excesses.append(excess := self.cp.new_int_var(0, max(0, self.horizon - time), ""))
            self.cp.add(excess >= times[activity] - time)
        return LinearExpr.weighted_sum(excesses, [weights.get(activity, 1) for activity in wanted])

    def _latest(self, activity: int) -> int:
        return self.horizon - self.paths.tails[activity]

    def _add_activity(self, activity: int, modes: tuple[Mode, ...]) -> None:
        cp, earliest, latest = self.cp, self.paths.starts[activity], self._latest(activity)
        shortest = min(mode.duration for mode in modes)
        start = cp.new_int_var(earliest, latest - shortest, "")
        span: LinearExprT = shortest
        finish: LinearExprT = start + shortest
        if any(mode.duration != shortest or mode.calendar for mode in modes):
            span, finish = cp.new_int_var(shortest, latest - earliest, ""), cp.new_int_var(earliest, latest, "")
        chosen: list[LiteralT] = [cp.new_bool_var("") for _ in modes] if len(modes) > 1 else [True]
        cp.add_exactly_one(chosen)
        self.starts.append(start)
        self.finishes.append(finish)
        self.chosen.append(chosen)

        whole = cp.new_interval_var(start, span, finish, "")
        certain = certain_uses(modes) if shortest else ()
        for resource, amount in certain:
            self.holds[resource].append(Hold(activity, amount, True, whole))
        for mode, present in zip(modes, chosen, strict=True):
            if mode.release > earliest:
                cp.add(start >= mode.release).only_enforce_if(present)
            if mode.calendar is None:
                cp.add(span == mode.duration).only_enforce_if(present)
            else:
                self._add_calendar(activity, mode, span, present)
            if mode.duration and (uses := [use for use in mode.uses if use not in certain]):
                if mode.calendar is None:
                    interval = cp.new_optional_fixed_size_interval_var(start, mode.duration, present, "")
                else:
                    interval = cp.new_optional_interval_var(start, span, finish, present, "")
                for resource, amount in uses:
                    self.holds[resource].append(Hold(activity, amount, present, interval))

    def _add_calendar(self, activity: int, mode: Mode, span: LinearExprT, present: LiteralT) -> None:
        """A link to the finish may put it anywhere in the closed time that follows the work."""
        may_linger = mode.duration and any(arc.to_finish for arc in self.instance.graph.into[activity])
        assert mode.calendar is not None
        window = self.paths.starts[activity], self._latest(activity)
        groups: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
        for (least, most), ranges in starts_by_span(mode.calendar, mode.duration, *window).items():
            least = max(least, 0)
            if least == mode.duration or activity not in self.instance.uninterruptible:
                groups[least, most if may_linger else least] += ranges
        picks = [self.cp.new_bool_var("") for _ in groups]
        self.cp.add(LinearExpr.sum(picks) == present)
        for pick, ((least, most), ranges) in zip(picks, groups.items(), strict=True):
            self.cp.add_linear_expression_in_domain(
                self.starts[activity], Domain.from_intervals(ranges)
            ).only_enforce_if(pick)
            self.cp.add_linear_constraint(span, least, most).only_enforce_if(pick)

    def _add_link(self, arc: Arc) -> None:
        source = (self.finishes if arc.from_finish else self.starts)[arc.source]
        target = (self.finishes if arc.to_finish else self.starts)[arc.target]
        if arc.calendar is None or arc.lag >= 0:
            self.cp.add(target >= source + arc.lag)
        if arc.calendar is None or not arc.lag:
            return
        # The lag runs from the first open moment at or after the source. A later one never helps.
        time = arc.calendar
        first, last = self.paths.starts[arc.source], time.opening(time.worked(self._latest(arc.source)))
        groups: dict[int, list[list[int]]] = defaultdict(list)
        for (to_closing, to_opening), ranges in starts_by_span(time, arc.lag, first, last).items():
            groups[to_opening if arc.lag < 0 and not arc.to_finish else to_closing] += ranges
        moment = self.cp.new_int_var(first, last, "")
        self.cp.add(moment >= source)
        picks = [self.cp.new_bool_var("") for _ in groups]
        self.cp.add_exactly_one(picks)
        for pick, (shift, ranges) in zip(picks, groups.items(), strict=True):
            self.cp.add_linear_expression_in_domain(moment, Domain.from_intervals(ranges)).only_enforce_if(pick)
            self.cp.add(target >= moment + shift).only_enforce_if(pick)

    def _add_resource(self, supply: Supply, holds: list[Hold]) -> None:
        busy = [(until, amount) for until, amount in supply.busy if until > 0]
        intervals = [hold.interval for hold in holds]
        if supply.capacity == 1:
            self.cp.add_no_overlap(intervals)
        for hold in holds if busy else ():
            # Fixed work may overload a resource by itself, so it gives releases and is left out until it fits.
            self.cp.add(self.starts[hold.activity] >= _room_from(supply, hold.amount)).only_enforce_if(hold.present)
        if supply.capacity > 1:
            fits = _room_from(supply, 0)
            busy = [(until, amount) for until, amount in busy if until > fits]
            intervals += [self.cp.new_fixed_size_interval_var(0, until, "") for until, _ in busy]
            amounts = [hold.amount for hold in holds] + [amount for _, amount in busy]
            for since, until, amount in (each for each in supply.reserved if each[0] < self.horizon):
                intervals.append(self.cp.new_fixed_size_interval_var(since, min(until, self.horizon) - since, ""))
                amounts.append(amount)
            self.cp.add_cumulative(intervals, amounts, supply.capacity)

    def _visit(self, hold: Hold) -> Visit:
        activity, instance = hold.activity, self.instance
        place, family = instance.locations.get(activity, NOWHERE), instance.families.get(activity, NOWHERE)
        shortest = min(mode.duration for mode in instance.modes[activity])
        return Visit(activity, place, family, shortest, self.starts[activity], self.finishes[activity], hold.present)


def _room_from(supply: Supply, amount: int) -> int:
    """When fixed work has left this much free."""
    for until, held in sorted(supply.busy, reverse=True):
        amount += held
        if amount > supply.capacity:
            return until
    return 0
