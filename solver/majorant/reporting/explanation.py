"""The table method in the plan's own names and units."""

from collections import Counter
from collections.abc import Callable

from msgspec import Struct

from majorant.errors import InputError, Problem, shown
from majorant.expansion import Expansion
from majorant.model.plan import Plan
from majorant.model.schedule import Number
from majorant.problem.compiling import CompiledPlan
from majorant.problem.dispatching import by_priority_rule
from majorant.problem.reduction import Reduction
from majorant.reporting.table_method import Round, sequence_contours

MOST_LINES = 1_000_000  # a contour of n has n rounds of n lines


class TableLine(Struct, frozen=True):
    activity: str
    place: int  # 0 until placed
    head: Number
    duration: Number
    tail: Number
    mark: str  # "min", "+", "-" or ""


class TableTrial(Struct, frozen=True):
    """Should this `+` activity go before the `min` one?"""

    activity: str
    min_first: Number  # the left side of (3.3)
    this_first: Number  # the right side of (3.3) and (3.4)
    remaining: Number  # the left side of (3.4)
    ends_sooner: bool  # (3.3)
    is_critical: bool  # (3.4)


class TableRound(Struct, frozen=True):
    lines: tuple[TableLine, ...]
    trials: tuple[TableTrial, ...]
    placed: str


class ContourRounds(Struct, frozen=True):
    """Times are numbers of the plan's unit from `now`, with closed time left out."""

    contour: str
    rounds: tuple[TableRound, ...]
    order: tuple[str, ...]
    finish: Number


def explain(plan: Plan) -> tuple[ContourRounds, ...]:
    """Each contour's rounds, in the order in which the method takes the contours."""
    compiled = CompiledPlan(Expansion(plan).plan)
    layout, reduction = compiled.layout, Reduction(compiled.instance, by_priority_rule(compiled.instance))
    sizes = Counter(
        layout.supply_ids[resource]
        for modes in reduction.instance.modes
        for resource, _ in modes[0].uses
        if reduction.instance.supplies[resource].capacity == 1
    )
    if sum(size * size for size in sizes.values()) > MOST_LINES:
        [(largest, size)] = sizes.most_common(1)
        cause = f"The tables would have over {MOST_LINES:,} lines: {shown(largest)} alone has {size:,} activities."
        raise InputError(Problem("limit", f"{cause} Explain a smaller plan."))
    ids = [layout.ids[node] if node < layout.count else "" for node in reduction.nodes]

    def number(ticks: int) -> Number:
        return layout.scale.write_duration(ticks * reduction.tick, layout.scale.day_of(None))

    tables = sequence_contours(reduction.instance, keep_rounds=True)
    return tuple(
        ContourRounds(
            layout.supply_ids[resource],
            tuple(_in_words(each, ids, number) for each in sequenced.rounds),
            tuple(ids[activity] for activity in tables.orders[resource]),
            number(sequenced.finish),
        )
        for resource, sequenced in tables.contours.items()
    )


def _in_words(round: Round, ids: list[str], number: Callable[[int], Number]) -> TableRound:
    lines = (
        TableLine(
            ids[line.activity], line.place, number(line.head), number(line.duration), number(line.tail), line.mark
        )
        for line in round.lines
    )
    trials = (
        TableTrial(
            ids[t.activity],
            number(t.min_first),
            number(t.this_first),
            number(t.remaining),
            t.ends_sooner,
            t.is_critical,
        )
        for t in round.trials
    )
    return TableRound(tuple(lines), tuple(trials), ids[round.placed])
