"""A time variable's working time on a calendar."""

from ortools.sat.python.cp_model import CpModel, LinearExpr, LinearExprT

from majorant.model.timeline import Timeline


def worked(cp: CpModel, calendar: Timeline | None, time: LinearExprT, low: int, high: int) -> LinearExpr:
    """For a time between `low` and `high`: the sum of what it has passed of each open stretch."""
    if calendar is None:
        return LinearExpr.sum([time])
    total = LinearExpr.constant(calendar.worked(low))
    for start, end in calendar.stretches(low, high):
        reached, passed = cp.new_int_var(start, high, ""), cp.new_int_var(start, end, "")
        cp.add_max_equality(reached, [time, start])
        cp.add_min_equality(passed, [reached, end])
        total += passed - start
    cp.add((result := cp.new_int_var(calendar.worked(low), calendar.worked(high), "")) == total)
    return result
