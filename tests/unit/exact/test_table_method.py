from itertools import pairwise
from random import Random

import pytest

from majorant.problem.instance import Arc, Mode, Supply
from majorant.problem.timetable import solution_of
from majorant.reporting import table_method as table
from majorant.reporting.table_method import Trial, sequence_contour, sequence_contours
from tests.instances import instance_of
from tests.unit.exact.brute_force import Rules, random_instance

BOOK = [(1, 2, 25, 15), (2, 7, 20, 30), (3, 1, 5, 0), (4, 0, 3, 5)]  # activity, head, duration, tail


def by_hand(rows):
    """The method as a planner follows it, reading the whole table in every round."""
    rows = [list(row) for row in sorted(rows, key=lambda row: (-row[3], row[2], row[1]))]
    order = []
    while rows:
        chosen = low = min(rows, key=lambda row: row[1])
        remaining = sum(row[2] for row in rows) + low[1] + min(row[3] for row in rows)
        for row in rows[: rows.index(low)]:
            left = low[1] + low[2] + max(low[3], row[2] + row[3])
            right = row[1] + row[2] + max(row[3], low[2] + low[3])
            if row[1] < low[1] + low[2] and left > right > remaining:
                chosen = row
                break
        order.append(chosen[0])
        rows.remove(chosen)
        for row in rows:
            row[1] = max(row[1], chosen[1] + chosen[2])
    return order


def test_the_books_example_gives_the_books_order_and_finish():
    sequenced = sequence_contour(BOOK)
    assert (sequenced.order, sequenced.finish) == ([4, 2, 1, 3], 67)


def test_the_rounds_show_the_books_marks_and_sums():
    first, second, *_ = sequence_contour(BOOK).rounds
    assert [(line.activity, line.mark) for line in first.lines] == [(2, "-"), (1, "+"), (4, "min"), (3, "")]
    assert (first.trials, first.placed) == ((Trial(1, 43, 42, 53),), 4)
    assert (second.trials, second.placed) == ((Trial(2, 78, 67, 53),), 2)
    assert [(line.place, line.head) for line in second.lines] == [(0, 7), (0, 3), (1, 0), (0, 3)]


def test_it_is_a_heuristic_that_can_miss_the_optimum_of_58():
    assert sequence_contour([(0, 9, 5, 2), (1, 11, 19, 9), (2, 13, 17, 11)]).finish == 59


def test_it_agrees_with_the_method_followed_by_hand():
    rng = Random(0)
    for _ in range(1000):
        rows = [(each, rng.randrange(25), rng.randint(1, 12), rng.randrange(40)) for each in range(rng.randrange(9))]
        assert sequence_contour(rows, keep_rounds=False).order == by_hand(rows), rows


def test_the_most_loaded_contour_goes_first_and_the_next_sees_its_order():
    modes = [(Mode(duration, 0, ((resource, 1),)),) for duration, resource in [(5, 1), (7, 1), (1, 0), (2, 0)]]
    tables = sequence_contours(instance_of(modes, [Arc(0, 2), Arc(1, 3)], [Supply()] * 2, [0] * 4), keep_rounds=True)
    assert list(tables.orders.items()) == [(1, [1, 0]), (0, [3, 2])]
    assert {line.activity: line.head for line in tables.contours[0].rounds[0].lines} == {2: 12, 3: 7}


@pytest.mark.parametrize("budget", [table.RECOMPUTING_BUDGET, 1])
def test_several_contours_give_a_valid_schedule_whatever_the_links(monkeypatch, budget):
    monkeypatch.setattr(table, "RECOMPUTING_BUDGET", budget)
    for seed in range(100):
        instance = random_instance(seed, 7, ["links", "choices"])
        tables = sequence_contours(instance)
        assert Rules(instance).is_valid(solution_of(instance, tables.starts, tables.modes)), seed
        assert all(tables.starts[a] < tables.starts[b] for order in tables.orders.values() for a, b in pairwise(order))
