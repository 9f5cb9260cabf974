"""From a plan to its instance. Given the last revision's, only what the updates touched is compiled again."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import filterfalse

from msgspec.structs import replace

from majorant.model.downtime import downtimes
from majorant.model.facts import state_of
from majorant.model.memo import changed_keys
from majorant.model.plan import UNLIMITED, Plan, Span
from majorant.problem.finished import FinishedWork
from majorant.problem.instance import NOBODY, NOWHERE, FixedWork, Instance, Mode, Supply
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
        if earlier:
            changed = self._changed_since(earlier)
            modes, first_modes = list(earlier.instance.modes), list(earlier._first_modes)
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
            if state == "started":
                running[node] = mode
            elif state == "finished":
                finished[node] = mode
        before = earlier.finished if earlier else FinishedWork(layout)
        self.finished: FinishedWork = before.updated(changed, finished, plan.facts.reports)
        self._first_modes: list[Mode] = first_modes
        # The activities that are not finished, and the junctions, with sources before targets.
        self.open: list[int] = list(filterfalse(self.finished.by_node.__contains__, layout.graph.order))
        self.shortages = _shortages(plan, layout)
        timed = time_running_work(plan, layout, self.finished, running)
        self.running: dict[int, Placed] = timed.placed
        self.overrunning: list[int] = timed.overrunning
        self.instance: Instance = self._with_fixed(modes, self.running)
        # The planned work that a dispatcher has chosen as next, each with its resource if one was named.
        self.chosen = {
            layout.number[id]: resource
            for id, resource in plan.facts.next_up.items()
            if state_of(plan.facts.reports.get(id)) == "planned"
        }

    def with_frozen(self, frozen: Mapping[int, Placed]) -> Instance:
        """The instance in which some planned work is fixed too."""
        return self._with_fixed(self.instance.modes, {**self.running, **frozen})

    def _changed_since(self, earlier: "CompiledPlan") -> Iterable[int]:
        plan, old, layout = self.plan, earlier.plan, self.layout
        ids = {*changed_keys(old.activities, plan.activities), *changed_keys(old.facts.reports, plan.facts.reports)}
        changed = {*map(layout.number.__getitem__, ids), *earlier.running}
        if self.outages != earlier.outages:
            changed.update(node for node in earlier.open if node < layout.count)
        # A start that nobody reported is worked out around the breakdowns, so news of one may move it.
        for id in changed_keys(old.facts.switches, plan.facts.switches):
            news = {*old.facts.switches.get(id, ())} ^ {*plan.facts.switches.get(id, ())}
            since = min(min(switch.at for switch in news), old.facts.now)
            changed.update(done.node for done in earlier.finished.ending_after(layout.resource_number[id], since))
        return changed

    def _with_fixed(self, modes: Sequence[tuple[Mode, ...]], placed: Mapping[int, Placed]) -> Instance:
        layout, facts, finished = self.layout, self.plan.facts, self.finished
        starts, finishes, chosen = finished.starts.copy(), finished.finishes.copy(), self._first_modes.copy()
        for node, times in placed.items():
            starts[node], finishes[node], chosen[node] = times
        free = list(filterfalse(placed.__contains__, self.open))
        pins = {layout.number[id]: start for id, start in facts.pins.items()}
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
            dues=_among(layout.dues, self.open),
            pins={node: pin for node, pin in pins.items() if node not in finished.by_node and node not in self.running},
        )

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
        for resource in holders.keys() | self.shortages.keys():
            held = holders[resource]
            supply, in_order = supplies[resource], sorted(held, key=lambda node: (held[node].start, node))
            ended_by = {held[node].finish: node for node in in_order}
            if supply.capacity == 1:
                place = self._last_place(resource, held, in_order) if supply.travel else NOWHERE
                supplies[resource] = replace(supply, free_since=max(ended_by), location=place, holders=ended_by)
                continue
            usage = Usage(supply)
            for until, amount in self.shortages.get(resource, ()):
                usage.add(NOBODY, now, until, amount)
            for node in in_order:
                usage.add(node, held[node].start, held[node].finish, dict(held[node].mode.uses)[resource])
            supplies[resource] = replace(supply, busy=tuple(usage.staircase(now)), holders=ended_by)
        return supplies

    def _last_place(self, resource: int, held: Mapping[int, Placed], in_order: list[int]) -> int:
        """That of the last fixed work that has one. `held` has all the resource's work that ends last."""
        locations = self.layout.locations
        if located := [node for node in in_order if node in locations]:
            return locations[max(reversed(located), key=lambda node: held[node].finish)]
        earlier = (done.node for done in reversed(self.finished.by_resource.get(resource, ())))
        return next((locations[node] for node in earlier if node in locations), NOWHERE)


def _among(values: Mapping[int, int], nodes: Iterable[int]) -> dict[int, int]:
    return {node: values[node] for node in filter(values.__contains__, nodes)} if values else {}


def _shortages(plan: Plan, layout: Layout) -> dict[int, list[tuple[int, int]]]:
    """By pool of which a part is down: until when, and how much."""
    return {
        layout.resource_number[id]: parts
        for id in plan.facts.switches
        if plan.resources[id].capacity < UNLIMITED
        and (
            parts := [
                (each.end, each.amount) for each in downtimes(plan, id) if each.amount and each.end > plan.facts.now
            ]
        )
    }
