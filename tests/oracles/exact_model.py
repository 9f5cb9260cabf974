"""A random plan as a table of every allowed placement, for CP-SAT. It shares nothing with the library."""

from ortools.sat.python import cp_model

from tests.oracles.hourly import FIRST, LAST
from tests.oracles.random_plans import PLACES

WEIGHT = 10_000  # more than any lateness or finish, so that a weighted sum keeps the order of the objectives


class ExactModel:
    def __init__(self, site, horizon):
        self.site, self.model, self.horizon = site, cp_model.CpModel(), min(max(horizon, site.now), LAST - 1)
        self.start, self.finish, self.ways, self.chosen = {}, {}, {}, {}
        self.fixed = {name: site.fixed(name) for name in site.activities if site.reported("started", name)}
        self.planned = [name for name in site.activities if name not in self.fixed]
        for name, (_, start, finish) in self.fixed.items():
            self.start[name], self.finish[name] = start, finish
        for name in self.planned:
            self._place(name)
        self._bind_running_work()
        for name in self.planned:
            for source, link in site.links(name):
                self._link(source, name, link)
        for resource in site.resources:
            self._share(resource)

    def best(self):
        """The least (pin slip, lateness, finish), or None if nothing fits."""
        slip, lateness, finish = self._slip(), self._lateness(), self._plan_finish()
        solver = self._minimise((slip * WEIGHT + lateness) * WEIGHT + finish)
        return solver and tuple(map(solver.value, (slip, lateness, finish)))

    def soonest_finish(self):
        """Whatever that does to pins and due dates."""
        solver = self._minimise(finish := self._plan_finish())
        return solver.value(finish) if solver else LAST

    def keep_choices(self, schedule):
        for entry in schedule.activities:
            if entry.id in self.chosen:
                ways = zip(self.ways[entry.id], self.chosen[entry.id], strict=True)
                self.model.add_bool_or([taken for way, taken in ways if _held(way) == set(entry.uses)])
        return self

    def keep_times(self, schedule):
        for entry in schedule.activities:
            self.model.add(self.start[entry.id] == self.site.hour(entry.start))
            self.model.add(self.finish[entry.id] == self.site.hour(entry.finish))
        return self

    def _place(self, name):
        model, ways = self.model, list(self.site.ways(name))
        self.ways[name], self.chosen[name] = ways, [model.new_bool_var("") for _ in ways]
        self.start[name], self.finish[name] = (model.new_int_var(0, self.horizon, "") for _ in range(2))
        rows = [
            (*placement, *(other is way for other in ways))
            for way in ways
            for placement in self.site.placements(name, way)
            if placement[1] <= self.horizon
        ]
        model.add_allowed_assignments([self.start[name], self.finish[name], *self.chosen[name]], rows)

    def _bind_running_work(self):
        waiting = [name for name in self.fixed if self.site.waits_for_planned_work(name)]
        for name in waiting:
            soonest = max(self.finish[name], self.site.earliest_finish(name))
            self.finish[name] = self.model.new_int_var(soonest, max(soonest, self.horizon), "")
        for name in waiting:
            for source, link in self.site.links_to_finish(name):
                self._link(source, name, link)

    def _slip(self):
        pins = ((name, self.site.reported("pinned", name)) for name in self.planned)
        return sum(self.start[name] - self.site.hour(pin["start"]) for name, pin in pins if pin)

    def _lateness(self):
        dues = ((name, activity["due"]) for name, activity in self.site.activities.items() if "due" in activity)
        return sum(self._greatest([0, self.finish[name] - self.site.hour(due)]) for name, due in dues)

    def _link(self, source, target, link):
        self.model.add((self.finish if link["type"][1] == "F" else self.start)[target] >= self._bound(source, link))

    def _bound(self, source, link):
        since = (self.finish if link["type"][0] == "F" else self.start)[source]
        if isinstance(since, int):
            return self.site.bound(source, link, since)
        bound = self.model.new_int_var(2 * FIRST, 2 * LAST, "")
        self.model.add_element(since, [self.site.bound(source, link, at) for at in range(self.horizon + 1)], bound)
        return bound

    def _share(self, resource):
        model, own = self.model, self.site.resources[resource]
        capacity = max(each.get("capacity", 1) for each in (own, *own.get("capacities", ())))
        holds = [
            (name, way.amounts[resource], taken)
            for name in self.planned
            for way, taken in zip(self.ways[name], self.chosen[name], strict=True)
            if resource in _held(way)
        ]
        length = {name: model.new_int_var(0, self.horizon, "") for name, _, _ in holds}
        spans = [model.new_optional_interval_var(self.start[n], length[n], self.finish[n], t, "") for n, _, t in holds]
        amounts = [amount for _, amount, _ in holds]
        fixed = {name: work for name, work in self.fixed.items() if resource in work[0].amounts}
        for hour in range(self.site.now, max((finish for _, _, finish in fixed.values()), default=0)):
            spans.append(model.new_fixed_size_interval_var(hour, 1, ""))
            amounts.append(min(capacity, sum(way.amounts[resource] for way, _, end in fixed.values() if hour < end)))
        model.add_cumulative(spans, amounts, capacity)
        if ("travel" in own or "changeover" in own) and holds:
            self._route(resource, holds, fixed)

    def _route(self, resource, holds, fixed):
        """Node 0 is where the resource stands after its reported work. Work without a location leaves it there."""
        model, site = self.model, self.site
        places = [None, *PLACES]
        located = [name for name in fixed if "location" in site.activities[name]]
        last = max(reversed(located), key=lambda name: (fixed[name][2], fixed[name][1]), default=None)
        ends = [max((finish for _, _, finish in fixed.values()), default=FIRST), *(self.finish[n] for n, _, _ in holds)]
        stands = [model.new_int_var(0, len(PLACES), "") for _ in ends]
        model.add(stands[0] == places.index(last and site.activities[last]["location"]))
        arcs = [(0, 0, model.new_bool_var(""))]
        for node, (name, _, taken) in enumerate(holds, 1):
            arcs += [(node, node, ~taken), (node, 0, model.new_bool_var(""))]
            place = site.activities[name].get("location")
            for other in set(range(len(ends))) - {node}:
                arcs.append((other, node, follows := model.new_bool_var("")))
                trip = model.new_int_var(0, LAST, "")
                model.add_element(stands[other], [site.travel(resource, origin, place) for origin in places], trip)
                model.add(self.start[name] >= ends[other] + trip).only_enforce_if(follows)
                model.add(stands[node] == (places.index(place) if place else stands[other])).only_enforce_if(follows)
        model.add_circuit(arcs)

    def _plan_finish(self):
        return self._greatest([self.finish[name] + each.get("tail", 0) for name, each in self.site.activities.items()])

    def _minimise(self, objective):
        self.model.minimize(objective)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.cp_model_probing_level = 0
        status = solver.solve(self.model)
        assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return solver if status == cp_model.OPTIMAL else None

    def _greatest(self, terms):
        greatest = self.model.new_int_var(2 * FIRST, 2 * LAST, "")
        self.model.add_max_equality(greatest, terms)
        return greatest


def _held(way):
    return set(way.amounts) if way.duration else set()
