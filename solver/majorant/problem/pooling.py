"""Teams. People who can stand in for each other are timed as one pool, and named only once the times are known."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence

from majorant.model.facts import state_of
from majorant.model.plan import Activity, Plan
from majorant.model.teams import in_listed_order
from majorant.problem.instance import LONG_AGO, NOBODY, Mode, Supply
from majorant.problem.layout import Layout
from majorant.problem.timetable import WAIT, Reason, Slot

_MARK = "\x1f"  # no id has a control character


class Pools:
    """The pools are supplies, after the plan's own. In a mode's names, one stands for each member that it takes."""

    def __init__(self, plan: Plan, layout: Layout, down: Collection[str]) -> None:
        self._layout = layout
        alike = _alike(plan, down) if layout.has_teams else []
        self.members = {_MARK + names[0]: names for names in alike}
        self.number = {pool: number for number, pool in enumerate(self.members, len(layout.supplies))}
        self._pool_of = {name: pool for pool, names in self.members.items() for name in names}

    def name_of(self, resource: str) -> str:
        return self._pool_of.get(resource, resource)

    def supplies(self, own: Sequence[Supply], now: int) -> list[Supply]:
        """From what fixed work leaves of their members."""
        pools = []
        for names in self.members.values():
            members = [own[self._layout.resource_number[name]] for name in names]
            busy = Counter(each.free_since for each in members if each.free_since > now)
            holders = {time: node for each in members for time, node in each.holders.items()}
            pools.append(Supply(len(names), tuple(busy.items()), free_since=LONG_AGO, holders=holders))
        return pools


def _alike(plan: Plan, down: Collection[str]) -> list[list[str]]:
    """Members of teams that have the same calendar, and are offered to the same planned work on the same terms."""
    reports = plan.facts.reports
    planned = [a for id, a in plan.activities.items() if id not in reports or state_of(reports[id]) == "planned"]
    uses = dict.fromkeys(use for activity in planned for use in activity.uses)
    apart = {*down, *plan.facts.next_up.values()}
    offers: dict[str, list[object]] = defaultdict(list)
    for number, use in enumerate(uses):
        for option in use.options:
            offers[option.resource].append((number, option.duration))
        if use.same_as:
            apart.update(option.resource for option in use.options)
    in_teams = {option.resource for use in uses if use.is_team for option in use.options}.difference(apart)
    kinds: dict[Hashable, list[str]] = defaultdict(list)
    for id, each in plan.resources.items():
        if id in in_teams and each.capacity == 1 and not (each.travel or each.changeover or each.capacities):
            kinds[each.calendar, *offers[id]].append(id)
    return [names for names in kinds.values() if len(names) > 1]


class Roster:
    """Names the members of pools for work that is taken in order of start, so that enough are always free.

    Each job keeps those that it `had` if they are free. Others are taken from those who are wanted latest.
    """

    def __init__(
        self,
        pools: Pools,
        layout: Layout,
        supplies: Sequence[Supply],
        had: Mapping[int, Sequence[str]],
        start: Sequence[int],
    ) -> None:
        self._pools, self._number, self._had = pools, layout.resource_number, had
        self._free_at = {
            name: supplies[self._number[name]].free_since for each in pools.members.values() for name in each
        }
        self._last_on = {
            name: supplies[self._number[name]].holders.get(at, NOBODY) for name, at in self._free_at.items()
        }
        self._wanted: dict[str, list[int]] = defaultdict(list)
        for node in sorted(had, key=start.__getitem__):
            for name in had[node]:
                self._wanted[name].append(start[node])
        self._own_supplies = len(layout.supplies)

    def named(self, node: int, activity: Activity, slot: Slot) -> tuple[Mode, Reason]:
        """If it waits for a pool, it waits for the last of its team to be free."""
        start, finish, mode, reason = slot
        if not (needed := {name: mode.names.count(name) for name in mode.names if name in self._pools.members}):
            return mode, reason
        had = self._had.get(node, ())

        def preference(name: str) -> tuple[bool, bool, int, int]:
            place = bisect_right(self._wanted[name], start - 1)
            later = self._wanted[name][place : place + 1]
            return self._free_at[name] > start, name not in had, -min([finish, *later]), self._free_at[name]

        teams = {pool: sorted(self._pools.members[pool], key=preference)[:count] for pool, count in needed.items()}
        taken = [name for team in teams.values() for name in team]
        if reason[2] >= self._own_supplies and reason[0] != "material":
            last = max(taken, key=self._free_at.__getitem__)
            is_true = reason[0] == "calendar" or self._free_at[last] == start
            reason = (reason[0], self._last_on[last], self._number[last], 0) if is_true else WAIT
        for name in taken:
            self._free_at[name], self._last_on[name] = finish, node
        unplaced = {pool: iter(sorted(team, key=lambda name: _place(name, had))) for pool, team in teams.items()}
        names = in_listed_order(activity.uses, [next(unplaced[name]) if name in teams else name for name in mode.names])
        uses = [use for use in mode.uses if use[0] < self._own_supplies] + [(self._number[name], 1) for name in taken]
        return Mode(mode.duration, mode.release, tuple(uses), mode.calendar, names), reason


def _place(name: str, had: Sequence[str]) -> int:
    return had.index(name) if name in had else len(had)
