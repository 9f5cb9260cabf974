"""From a plan to its instance. Given the last revision's, only what the updates touched is compiled again."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import filterfalse

from msgspec.structs import replace

from majorant.model.capacities import Levels, open_spans, varies
from majorant.model.downtime import downtimes
from majorant.model.facts import state_of
from majorant.model.memo import changed_keys
from majorant.model.plan import UNLIMITED, Plan, Span
from majorant.problem.finished import FinishedWork
from majorant.problem.fixed_rules import stocks_of, tied
from majorant.problem.instance import LONG_AGO, NOBODY, NOWHERE, FixedWork, Instance, Mode, Supply
from majorant.problem.layout import Layout
from majorant.problem.modes import JUNCTION, Modes
from majorant.problem.running import Placed, time_running_work
from majorant.problem.usage import Usage


class CompiledPlan:
    """A plan, its instance in microseconds, and the layout that leads from numbers back to names. Never changed."""

    def __init__(self, plan: Plan, earlier: "CompiledPlan | None" = None) -> None:
        self.plan = plan
        if earlier and not earlier.layout.fits(plan, earlier.plan):
            earlier = None
        self.layout: Layout = earlier.layout if earlier else Layout(plan)
        layout, finder = self.layout, Modes(plan, self.layout)
        self.outages: Mapping[str, list[Span]] = finder.coming_outages  # by resource
        self.pools, self._closures = finder.pools, finder.coming_closures
        self._unlisted: dict[int, Mode] = dict(earlier._unlisted) if earlier else {}
        if earlier:
            changed = self._changed_since(earlier)
            modes, first_modes = list(earlier._modes), list(earlier._first_modes)
        else:
            changed = range(layout.count)
            modes, first_modes = [JUNCTION] * layout.graph.count, [JUNCTION[0]] * layout.graph.count

        running, finished = {}, {}
        for node in changed:
            report = plan.facts.reports.get(layout.ids[node])
            state = state_of(report)
            ran_on = report.uses if report and state != "planned" else None
            modes[node] = finder.of(plan.activities[layout.ids[node]], ran_on)
            mode = first_modes[node] = modes[node][0]
            if layout.has_teams:
                self._unlisted.pop(node, None)
                self._unlisted |= {node: relaxed} if (relaxed := finder.relaxed(modes[node])) else {}
            if state == "started":
                running[node] = mode
            elif state == "finished":
                finished[node] = mode
        before = earlier.finished if earlier else FinishedWork(layout)
        self.finished: FinishedWork = before.updated(changed, finished, plan.facts.reports)
        self._modes: list[tuple[Mode, ...]] = modes
        self._first_modes: list[Mode] = first_modes
        # The activities that are not finished, and the junctions, with sources before targets.
        self.open: list[int] = list(filterfalse(self.finished.by_node.__contains__, layout.graph.order))
        self.shortages = _shortages(plan, layout)
        timed = time_running_work(plan, layout, self.finished, running)
        self.running: dict[int, Placed] = timed.placed
        self.overrunning: list[int] = timed.overrunning
        self.instance: Instance = self._with_fixed(self.running)
        # The planned work that a dispatcher has chosen as next, each with its resource if one was named.
        self.chosen = {
            layout.number[id]: resource
            for id, resource in plan.facts.next_up.items()
            if state_of(plan.facts.reports.get(id)) == "planned"
        }

    def with_frozen(self, frozen: Mapping[int, Placed]) -> Instance:
        """The instance in which some planned work is fixed too."""
        return self._with_fixed({**self.running, **frozen})

    def _changed_since(self, earlier: "CompiledPlan") -> Iterable[int]:
        plan, old, layout = self.plan, earlier.plan, self.layout
        ids = {*changed_keys(old.activities, plan.activities), *changed_keys(old.facts.reports, plan.facts.reports)}
        changed = {*map(layout.number.__getitem__, ids), *earlier.running}
        if plan.facts.closures != old.facts.closures:
            return range(layout.count)
        if (self.outages, self._closures, self.pools.members) != (
            earlier.outages,
            earlier._closures,
            earlier.pools.members,
        ):
            changed.update(node for node in earlier.open if node < layout.count)
        # A start that nobody reported is worked out around the breakdowns, so news of one may move it.
        for id in changed_keys(old.facts.switches, plan.facts.switches):
            news = {*old.facts.switches.get(id, ())} ^ {*plan.facts.switches.get(id, ())}
            since = min(min(switch.at for switch in news), old.facts.now)
            changed.update(done.node for done in earlier.finished.ending_after(layout.resource_number[id], since))
        return changed

    def _with_fixed(self, placed: Mapping[int, Placed]) -> Instance:
        layout, facts, finished = self.layout, self.plan.facts, self.finished
        starts, finishes, chosen = finished.starts.copy(), finished.finishes.copy(), self._first_modes.copy()
        for node, times in placed.items():
            starts[node], finishes[node], chosen[node] = times
        free = list(filterfalse(placed.__contains__, self.open))
        pins = {layout.number[id]: start for id, start in facts.pins.items()}
        modes, ties = self._modes, []
        if layout.ties:
            nodes = (layout.number[each.activity] for pair in layout.ties for each in pair)
            modes = modes.copy()
            ties = list(tied(layout, modes, {node: chosen[node] for node in nodes if starts[node] != LONG_AGO}))
        dues = _among(layout.dues, self.open)
        for id, end in layout.order_ends.items():
            if all(map(finished.by_node.__contains__, layout.orders[id])):
                del dues[end]
        return Instance(
            modes,
            layout.graph,
            self._supplies(placed),
            layout.tails,
            now=facts.now,
            floor=max([finished.end, *(finishes[node] + layout.tails[node] for node in placed)]) if layout.count else 0,
            fixed=FixedWork(starts, finishes, chosen, free),
            uninterruptible=layout.uninterruptible.intersection(free) if layout.uninterruptible else frozenset(),
            finish_not_before=_among(layout.finish_not_before, free),
            locations=layout.locations,
            dues=dues,
            pins={node: pin for node, pin in pins.items() if not self.has_begun(node)},
            weights=_among(layout.weights, dues),
            families=layout.families,
            max_lags=[lag for lag in layout.max_lags if not self.has_begun(lag.target)],
            stocks=list(stocks_of(self.plan, layout, starts, finishes)),
            ties=ties,
            unlisted={node: mode for node, mode in self._unlisted.items() if node not in placed},
        )

    def has_begun(self, node: int) -> bool:
        return node in self.finished.by_node or node in self.running

    def _supplies(self, placed: Mapping[int, Placed]) -> list[Supply]:
        """The resources as the fixed work leaves them."""
        layout, now = self.layout, self.plan.facts.now
        holders: dict[int, dict[int, Placed]] = defaultdict(dict)
        for resource, done in self.finished.by_resource.items():
            for each in self.finished.ending_after(resource, min(now, done[-1].finish - 1)) if done else ():
                holders[resource][each.node] = Placed(each.start, each.finish, each.mode)
        for node, times in placed.items():
            for resource, _ in times.mode.uses:
                holders[resource][node] = times
        supplies = list(layout.supplies)
        for resource in (each for each in holders.keys() | self.shortages.keys() if each < len(supplies)):
            supplies[resource] = self._left_by(resource, supplies[resource], holders[resource])
        for resource, pool in enumerate(self.pools.supplies(supplies, now), len(supplies)):
            supplies.append(self._left_by(resource, pool, holders[resource]) if resource in holders else pool)
        for id, resource in layout.resource_number.items():
            if varies(self.plan, id) and self.plan.resources[id].capacity < UNLIMITED:
                working = tuple(
                    (since, until, dict(mode.uses)[resource])
                    for start, finish, mode in holders.get(resource, {}).values()
                    for since, until in open_spans(mode.calendar, max(start, now), finish)
                )
                supplies[resource] = replace(supplies[resource], levels=Levels(self.plan, id), reserved=working)
        return supplies

    def _left_by(self, resource: int, supply: Supply, held: Mapping[int, Placed]) -> Supply:
        now, in_order = self.plan.facts.now, sorted(held, key=lambda node: (held[node].start, node))
        ended_by = {held[node].finish: node for node in in_order}
        if supply.capacity == 1:
            place = self._last(self.layout.locations, resource, held, in_order) if supply.travel else NOWHERE
            family = self._last(self.layout.families, resource, held, in_order) if supply.changeover else NOWHERE
            return replace(supply, free_since=max(ended_by), location=place, family=family, holders=ended_by)
        usage = Usage(supply)
        for until, amount in self.shortages.get(resource, ()):
            usage.add(NOBODY, now, until, amount)
        for node in in_order:
            usage.add(node, held[node].start, held[node].finish, dict(held[node].mode.uses)[resource])
        return replace(supply, busy=tuple(usage.staircase(now)), holders={**supply.holders, **ended_by})

    def _last(self, values: Mapping[int, int], resource: int, held: Mapping[int, Placed], in_order: list[int]) -> int:
        """The place or the family of the last fixed work that has one. `held` has all the work that ends last."""
        if known := [node for node in in_order if node in values]:
            return values[max(reversed(known), key=lambda node: held[node].finish)]
        earlier = (done.node for done in reversed(self.finished.by_resource.get(resource, ())))
        return next((values[node] for node in earlier if node in values), NOWHERE)


def _among(values: Mapping[int, int], nodes: Iterable[int]) -> dict[int, int]:
    return {node: values[node] for node in filter(values.__contains__, nodes)} if values else {}


def _shortages(plan: Plan, layout: Layout) -> dict[int, list[tuple[int, int]]]:
    """By pool of which a part is down: until when, and how much. Where a capacity varies, its levels say that."""
    return {
        layout.resource_number[id]: parts
        for id in plan.facts.switches
        if plan.resources[id].capacity < UNLIMITED
        and not varies(plan, id)
        and (
            parts := [
                (each.end, each.amount) for each in downtimes(plan, id) if each.amount and each.end > plan.facts.now
            ]
        )
    }
