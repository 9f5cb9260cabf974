"""Reduced instances for tests of the engines, written by hand or made from a plan."""

from majorant.problem.compiling import CompiledPlan
from majorant.problem.dispatching import by_priority_rule
from majorant.problem.instance import Graph, Instance
from majorant.problem.reduction import Reduction, open_from_zero


def instance_of(modes, arcs, supplies, tails, **rules):
    return Instance(modes, Graph(len(modes), arcs), supplies, tails, **rules)


def changed(value, **fields):
    """An instance, a mode or an arc with other fields. An instance's `arcs` are its graph's."""
    if "arcs" in fields:
        fields["graph"] = Graph(len(value.modes), fields.pop("arcs"))
    return type(value)(**{name: getattr(value, name) for name in value.__struct_fields__} | fields)


def openings(starts, ends):
    return open_from_zero(list(zip(starts, ends, strict=True)))


def reduced(plan):
    """What the engines are given for a plan: the instance, and the priority rule's solution."""
    instance = CompiledPlan(plan).instance
    reduction = Reduction(instance, table := by_priority_rule(instance))
    return reduction.instance, reduction.solution(table)
