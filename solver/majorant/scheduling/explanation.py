"""The table method in the plan's own names and units."""

from collections.abc import Callable

from msgspec import Struct

from majorant.engines.table import Round, sequence_contours
from majorant.errors import InputError, Problem, shown
from majorant.plan import Plan
from majorant.schedule import Number, Schedule
from majorant.scheduling.draft import Draft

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
    draft = Draft(plan)
    network, translation = draft.network, draft.translation
    sizes = [0] * len(network.resources)
    for node in translation.nodes:
        for resource, _ in network.ways[node][0].uses:
            sizes[resource] += network.capacity[resource] == 1
    if sum(size * size for size in sizes) > MOST_LINES:
        largest = network.resources[sizes.index(max(sizes))].id
        cause = (
            f"The tables would have over {MOST_LINES:,} lines: {shown(largest)} alone has {max(sizes):,} activities."
        )
        raise InputError(Problem("limit", f"{cause} Explain a smaller plan."))
    ids = [network.activities[node].id for node in translation.nodes]

    def number(ticks: int) -> Number:
        return draft.scale.write_duration(ticks * translation.tick, draft.scale.day_of(None))

    tables = sequence_contours(translation.instance, keep_rounds=True)
    return tuple(
        ContourRounds(
            network.resources[resource].id,
            tuple(_in_words(each, ids, number) for each in sequenced.rounds),
            tuple(ids[activity] for activity in tables.orders[resource]),
            number(sequenced.finish),
        )
        for resource, sequenced in tables.contours.items()
    )


def by_table_method(draft: Draft) -> Schedule:
    translation = draft.translation
    tables = sequence_contours(translation.instance)
    table = draft.follow(translation.guide(tables.starts, tables.modes))
    return draft.present(table, translation.finish_time(draft.bound.finish), draft.proves(table, draft.bound))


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
