"""What fixed work leaves of a plan's stock, and of the choices that `same_as` ties together."""

from collections.abc import Iterator, Mapping, Sequence

from majorant.model.plan import Plan
from majorant.model.ties import TiedUse, joined
from majorant.problem.instance import LONG_AGO, NOBODY, Mode
from majorant.problem.layout import Layout
from majorant.problem.rules import Stock, Tie


def stocks_of(plan: Plan, layout: Layout, starts: Sequence[int], finishes: Sequence[int]) -> Iterator[Stock]:
    """The times are those of fixed work. A stock that cannot run short is left out."""
    now, number = plan.facts.now, {id: number for number, id in enumerate(layout.material_ids)}
    changes = [[(at, amount, NOBODY) for at, amount in each.deliveries] for each in plan.materials.values()]
    takes, gives = ([dict[int, int]() for _ in number] for _ in range(2))
    for node, activity in layout.flows:
        for flows, times, sign, free in (
            (activity.consumes, starts, -1, takes),
            (activity.produces, finishes, 1, gives),
        ):
            for id, amount in flows:
                if times[node] == LONG_AGO:
                    free[number[id]][node] = amount
                else:
                    changes[number[id]].append((times[node], sign * amount, node))
    for index, material in enumerate(plan.materials.values()):
        coming = sorted(each for each in changes[index] if each[0] > now or (each[0] == now and each[2] == NOBODY))
        level = material.stock + sum(each[1] for each in changes[index]) - sum(each[1] for each in coming)
        stocks = [Stock(index, False, level, tuple(coming), takes[index], gives[index])]
        if material.limit is not None:
            reversed_changes = tuple((time, -amount, node) for time, amount, node in coming)
            stocks.append(Stock(index, True, material.limit - level, reversed_changes, gives[index], takes[index]))
        for stock in stocks:
            wanted = sum(stock.takes.values()) - sum(amount for _, amount, _ in stock.changes if amount < 0)
            if wanted > max(stock.level, 0):
                yield stock


def tied(layout: Layout, modes: list[tuple[Mode, ...]], fixed: Mapping[int, Mode]) -> Iterator[Tie]:
    """Takes out of `modes` those that another activity's choice rules out, and gives the ties that leave a choice.

    Where the site has taken a resource that the rest may not use, they are free of it, and the schedule warns.
    """

    def taken(use: TiedUse, mode: Mode) -> int:
        return layout.resource_number[mode.names[use.place]] if mode.names else NOBODY

    node_of, wanted = layout.number, dict[TiedUse, set[int]]()
    open_ties = []
    for pair in layout.ties:
        free = [each for each in pair if node_of[each.activity] not in fixed]
        if free:
            open_ties.append((free[0], free[-1]))
        for each in (each for each in pair if free and each not in free):
            wanted.setdefault(free[0], set()).add(taken(each, fixed[node_of[each.activity]]))
    groups = joined(open_ties)
    for group in groups:
        offers = [{taken(each, mode) for mode in modes[node_of[each.activity]]} for each in group]
        common = set.intersection(*[each for each in offers if NOBODY not in each] or [set()])
        common = (
            common.intersection(*(wanted[each] for each in group if wanted.get(each, {NOBODY}) != {NOBODY})) or common
        )
        for each in group if common else ():
            node = node_of[each.activity]
            if len(left := [mode for mode in modes[node] if taken(each, mode) in (*common, NOBODY)]) < len(modes[node]):
                modes[node] = tuple(left) or modes[node]
    for group in groups:
        tie = tuple((node_of[x.activity], tuple(taken(x, mode) for mode in modes[node_of[x.activity]])) for x in group)
        if len(tie) > 1 and len({resource for _, resources in tie for resource in resources} - {NOBODY}) > 1:
            yield tie
