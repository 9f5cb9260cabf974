"""Random plans with places, teams, changeovers, maximum lags, materials and orders, and their exact model."""

from itertools import combinations, permutations, product

from tests.oracles.exact_model import ExactModel, _held
from tests.oracles.hourly import FIRST, HOURS, LAST, Site, _options, after_working
from tests.oracles.random_plans import PLACES, _sometimes, mixed_plan, time_at

FAMILIES = ("red", "white", "blue")
PEOPLE = ("p1", "p2", "p3", "p4")


def ruled_plan(chance, sizes=(2, 5), likelihood=0.4):
    """A plan with every older feature, and each of the rules with this likelihood."""
    plan = mixed_plan(chance, sizes)
    for add in (_priorities, _capacities, _changeovers, _max_lags, _teams, _ties, _places, _materials, _orders):
        if chance.random() < likelihood:
            add(chance, plan, [calendar["id"] for calendar in plan["calendars"]])
    return plan


def with_teams_named(chance, plan, updates):
    """Starts that name whole teams, so that the facts need no schedule to be understood."""
    site = RuledSite(plan)
    named = (chance.choice(list(site.ways(x["activity"]))).amounts if x["type"] == "started" else () for x in updates)
    return [each | {"uses": list(names)} if names else each for each, names in zip(updates, named, strict=True)]


def _priorities(chance, plan, _):
    for activity in plan["activities"]:
        _sometimes(chance, 0.6, activity, due=time_at(plan, chance.randint(0, 12)), priority=chance.choice((0.5, 2, 5)))


def _capacities(chance, plan, calendars):
    resource = chance.choice(plan["resources"][1:])
    sizes = range(4) if resource["id"] == "crew" else (0,)
    spans = [(since := chance.randint(-2, 14), since + chance.randint(1, 6)) for _ in range(chance.randint(1, 2))]
    periods = [{"from": time_at(plan, a), "to": time_at(plan, b), "capacity": chance.choice(sizes)} for a, b in spans]
    if calendars and resource["id"] == "crew" and chance.random() < 0.5:
        resource["capacity"] = 1
        periods.insert(0, {"calendar": chance.choice(calendars), "capacity": chance.randint(2, 3)})
    resource["capacities"] = periods


def _changeovers(chance, plan, _):
    for rig in plan["resources"][: chance.randint(1, 2)]:
        table = rig["changeover"] = {}
        for done, coming in (*permutations((*FAMILIES, "*"), 2), ("*", "*")):
            _sometimes(chance, 0.5, table.setdefault(done, {}), **{coming: chance.randint(0, 4)})
    for activity in plan["activities"]:
        _sometimes(chance, 0.85, activity, family=chance.choice(FAMILIES))


def _max_lags(chance, plan, _):
    by_id = sorted(plan["activities"], key=lambda each: int(each["id"][1:]))
    first, second = sorted(chance.sample(range(len(by_id)), 2))
    by_id[second]["after"].append({"activity": by_id[first]["id"], "type": "FS", "lag": 0})
    for link in (link for activity in by_id for link in activity["after"]):
        _sometimes(chance, 0.6, link, max_lag=link.get("lag", 0) + chance.choice((0, 0, 1, 2, 5)))


def _teams(chance, plan, calendars):
    for name in PEOPLE:
        plan["resources"].append(person := {"id": name, "skills": ["fit"] + ["weld"] * (name < "p3")})
        if calendars:
            _sometimes(chance, 0.15, person, calendar=chance.choice(calendars))
    teams = ({"skill": "fit", "count": 2}, {"skill": "weld"}, {"one_of": list(PEOPLE), "count": 3}, "p4")
    for activity in plan["activities"]:
        activity["uses"] += [chance.choice(teams)] * (chance.random() < 0.7)


def _ties(chance, plan, _):
    first, *others = chance.sample(plan["activities"], min(chance.randint(2, 3), len(plan["activities"])))
    for activity in (first, *others):
        use = {"one_of": {"rig1": chance.randint(1, 5), "rig2": chance.randint(1, 5)}}
        rest = [each for each in activity["uses"] if "rig" not in str(each)]
        activity["uses"] = [use if activity is first else use | {"same_as": first["id"]}, *rest]


def _places(chance, plan, calendars):
    plan["locations"] = [{"id": place, "capacity": chance.choice((1, 1, 2))} for place in PLACES[:2]]
    if calendars:
        _sometimes(chance, 0.3, plan["locations"][0], calendar=chance.choice(calendars))


def _materials(chance, plan, _):
    for activity in plan["activities"]:
        _sometimes(chance, 0.5, activity, consumes={"ore": chance.randint(1, 3)})
        _sometimes(chance, 0.4, activity, produces={"ore": chance.randint(1, 3)})
    net = sum(a.get("consumes", {}).get("ore", 0) - a.get("produces", {}).get("ore", 0) for a in plan["activities"])
    stock = chance.randint(0, 3)
    owed = max(net - stock, 0) + chance.randint(0, 1)
    deliveries = [{"at": time_at(plan, chance.randint(0, 14)), "amount": n} for n in (owed // 2, owed - owed // 2)]
    plan["materials"] = [ore := {"id": "ore", "stock": stock, "deliveries": deliveries}]
    _sometimes(chance, 0.5, ore, limit=max(stock, stock + owed - net, chance.randint(2, 5)))


def _orders(chance, plan, _):
    plan["orders"] = [{"id": "job", "due": time_at(plan, chance.randint(2, 14)), "priority": chance.choice((1, 3))}]
    for activity in chance.sample(plan["activities"], 2):
        activity["order"] = "job"


class RuledSite(Site):
    def ways(self, name):
        activity, estimate = self.activities[name], self.reported("duration", name)
        contours = [contour for contour, members in self.contours.items() if name in members]
        for teams in product(*map(self._teams, [*activity["uses"], *contours])):
            picks = [pick for team in teams for pick in team]
            durations = [duration for _, _, duration in picks if duration is not None]
            duration = estimate["duration"] if estimate else max(durations, default=activity["duration"])
            yield self.way(name, {resource: amount for resource, amount, _ in picks}, duration)

    def way(self, name, amounts, duration):
        way = super().way(name, amounts, duration)
        return way._replace(open=way.open & self.calendars[self.place_of(name).get("calendar")])

    def place_of(self, name):
        return next((x for x in self.plan.get("locations", ()) if x["id"] == self.activities[name].get("location")), {})

    def capacity(self, resource, hour):
        there = self.resources[resource].get("capacity", 1)
        for each in self.resources[resource].get("capacities", ()):
            hours = self.calendars[each["calendar"]] if "calendar" in each else range(*map(self.hour, _span(each)))
            there = each["capacity"] if hour in hours else there
        return there

    def changeover(self, resource, done, coming):
        table = self.resources[resource].get("changeover", {})
        times = (table.get(row, {}).get(column) for row in (done, "*") for column in (coming, "*"))
        return next((time for time in times if time is not None), 0) if done and coming and done != coming else 0

    def _teams(self, use):
        if "skill" in use and not isinstance(use, str):
            use = use | {
                "one_of": [id for id, each in self.resources.items() if use["skill"] in each.get("skills", ())]
            }
        return list(combinations(_options(use), 1 if isinstance(use, str) else use.get("count", 1)))


def _span(period):
    return period["from"], period["to"]


class RuledModel(ExactModel):
    """Lateness is weighted, and counted in halves."""

    def __init__(self, site, horizon):
        self._rests = {}  # by activity: when its work is done
        super().__init__(site, horizon)
        for place in site.plan.get("locations", ()):
            self._share_place(place)
        for material in site.plan.get("materials", ()):
            self._keep_stock(material)
        for name in site.activities:
            self._tie(name)

    def _slip(self):
        lags = ((name, *each) for name in self.planned for each in self.site.links(name) if "max_lag" in each[1])
        return super()._slip() + sum(self._excess(*each) for each in lags)

    def _lateness(self):
        site = self.site
        ends = [(each, self.finish[name]) for name, each in site.activities.items()]
        for order in site.plan.get("orders", ()):
            ends.append((order, self._greatest([self.finish[n] for n, a in site.activities.items() if "order" in a])))
        dated = (
            (int(2 * each.get("priority", 1)), end - site.hour(each["due"])) for each, end in ends if "due" in each
        )
        return sum(weight * self._greatest([0, late]) for weight, late in dated)

    def _place(self, name):
        """A finish may rest in closed time only as far as a link or its earliest finish asks."""
        super()._place(name)
        done = self._rests[name] = self.model.new_int_var(0, LAST, "")
        for way, taken in zip(self.ways[name], self.chosen[name], strict=True):
            ends = [after_working(way.open, at, way.duration) for at in range(self.horizon + 1)]
            self.model.add(done == self._at(self.start[name], ends)).only_enforce_if(taken)

    def _bind_running_work(self):
        super()._bind_running_work()
        for name in self.planned:
            bounds = [self._bound(source, link) for source, link in self.site.links_to_finish(name)]
            latest = self._greatest([self._rests[name], self.site.earliest_finish(name), *bounds])
            self.model.add(self.finish[name] <= latest)

    def _at(self, time, values):
        if isinstance(time, int):
            return values[time]
        self.model.add_element(time, values, value := self.model.new_int_var(min(values), max(values), ""))
        return value

    def _excess(self, name, source, link):
        site = self.site
        own = site.calendars[link["calendar"]] if "calendar" in link else site.calendar_of(source)
        hours = HOURS if link.get("elapsed") else own

        def worked(time):
            if isinstance(time, int):
                return sum(hour < time for hour in hours)
            return self._at(time, [sum(hour < at for hour in hours) for at in range(LAST)])

        since = (self.finish if link["type"][0] == "F" else self.start)[source]
        until = (self.finish if link["type"][1] == "F" else self.start)[name]
        return self._greatest([0, worked(until) - worked(since) - link["max_lag"]])

    def _is_by(self, time, hour):
        """1 if the time is this hour or earlier."""
        if isinstance(time, int):
            return int(time <= hour)
        self.model.add(time <= hour).only_enforce_if(is_by := self.model.new_bool_var(""))
        self.model.add(time > hour).only_enforce_if(~is_by)
        return is_by

    def _share(self, resource):
        super()._share(resource)
        if "capacities" not in self.site.resources[resource]:
            return
        for hour in range(self.site.now, self.horizon):
            fixed = (way for way, _, finish in self.fixed.values() if hour < finish and hour in way.open)
            room = self.site.capacity(resource, hour) - sum(way.amounts.get(resource, 0) for way in fixed)
            working = []
            for name in self.planned:
                for way, taken in zip(self.ways[name], self.chosen[name], strict=True):
                    if resource in _held(way) and hour in way.open:
                        self.model.add_bool_or(
                            ~taken,
                            ~self._is_by(self.start[name], hour),
                            self._is_by(self.finish[name], hour),
                            works := self.model.new_bool_var(""),
                        )
                        working.append(way.amounts[resource] * works)
            self.model.add(sum(working) <= max(room, 0))

    def _route(self, resource, holds, fixed):
        """Every order of the jobs is listed, since there are few."""
        model, site = self.model, self.site
        names = list(dict.fromkeys(name for name, _, _ in holds))
        is_on = {name: sum(taken for each, _, taken in holds if each == name) for name in names}
        hours = site.calendars[site.resources[resource].get("calendar", site.plan.get("calendar"))]

        def last(field, done):
            known = [name for name in fixed if field in site.activities[name]]
            known.sort(key=lambda name: (fixed[name][2], fixed[name][1]))
            return next(
                (site.activities[x][field] for x in reversed([*known, *done]) if field in site.activities[x]), None
            )

        ready, orders = {}, [order for size in range(len(names) + 1) for order in permutations(names, size)]
        picks = [model.new_bool_var("") for _ in orders]
        model.add_exactly_one(picks)
        for name in names:
            model.add(is_on[name] == sum(pick for pick, order in zip(picks, orders, strict=True) if name in order))
        for pick, order in zip(picks, orders, strict=True):
            for place, name in enumerate(order):
                job, done = site.activities[name], order[:place]
                trip = site.travel(resource, last("location", done), job.get("location"))
                change = site.changeover(resource, last("family", done), job.get("family"))
                if (key := (done[-1:], trip, change)) not in ready:
                    if done:
                        times = [after_working(hours, at + trip, change) for at in range(self.horizon + 1)]
                        ready[key] = self._at(self.finish[done[-1]], times)
                    else:
                        free = max((finish for _, _, finish in fixed.values()), default=FIRST)
                        ready[key] = after_working(hours, free + trip, change)
                model.add(self.start[name] >= ready[key]).only_enforce_if(pick)

    def _share_place(self, place):
        there = [name for name in self.site.activities if self.site.place_of(name) is place]
        spans = []
        for name in (name for name in there if name in self.planned):
            length = self.model.new_int_var(0, self.horizon, "")
            for way, taken in zip(self.ways[name], self.chosen[name], strict=True):
                if way.duration:
                    spans.append(
                        self.model.new_optional_interval_var(self.start[name], length, self.finish[name], taken, "")
                    )
        amounts = [1] * len(spans)
        for hour in range(self.site.now, self.horizon):
            busy = sum(way.duration > 0 and hour < end for name, (way, _, end) in self.fixed.items() if name in there)
            spans.append(self.model.new_fixed_size_interval_var(hour, 1, ""))
            amounts.append(min(busy, place["capacity"]))
        self.model.add_cumulative(spans, amounts, place["capacity"])

    def _keep_stock(self, material):
        """Only what is still to come is held to the bounds."""
        site, now = self.site, self.site.now
        changes = [(site.hour(each["at"]), each["amount"], True) for each in material["deliveries"] if each["amount"]]
        for name, activity in site.activities.items():
            for field, times, sign in (("consumes", self.start, -1), ("produces", self.finish, 1)):
                if field in activity:
                    is_open = name in self.planned or not isinstance(times[name], int) or times[name] > now
                    changes.append((times[name], sign * activity[field]["ore"], is_open))
        before = [int(isinstance(time, int) and time < now) for time, _, _ in changes]
        for hour in range(now, max([self.horizon, *(t for t, _, _ in changes if isinstance(t, int))]) + 1):
            passed = [self._is_by(time, hour) for time, _, _ in changes]
            stock = material["stock"] + sum(amount * each for (_, amount, _), each in zip(changes, passed, strict=True))
            for (_, amount, is_open), was, is_by in zip(changes, before, passed, strict=True):
                if is_open and amount < 0:
                    self.model.add(stock >= -LAST * (1 - is_by + was))
                elif is_open and "limit" in material:
                    self.model.add(stock <= material["limit"] + LAST * (1 - is_by + was))
            before = passed

    def _tie(self, name):
        def on_rig1(name):
            if name in self.fixed:
                return int("rig1" in self.fixed[name][0].amounts)
            return sum(x for way, x in zip(self.ways[name], self.chosen[name], strict=True) if "rig1" in way.amounts)

        tied = [each for each, activity in self.site.activities.items() if f"'same_as': '{name}'" in str(activity)]
        working = [each for each in (name, *tied) if next(self.site.ways(each)).duration]
        for pair in combinations(working, 2):
            if (name in pair or name in self.planned) and any(each in self.planned for each in pair):
                self.model.add(on_rig1(pair[0]) == on_rig1(pair[1]))
