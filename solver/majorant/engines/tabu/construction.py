"""Schedules by dispatching."""

import numpy as np

from majorant.engines.tabu.dispatch import Rule
from majorant.engines.tabu.workspace import Candidate, Result, Workspace
from majorant.model.timeline import FOREVER

DISPATCH_COST = 60  # in tabu iterations on the whole graph

_DIVE_GRACE = 150  # trials that need not get further
_DIVE_PACE = 0.25  # trials for each activity gained
_DIVE_LOOK_BACK = 8  # contested choices
_DIVE_WIDENING = 10  # stalled trials for each choice more
_DIVE_RETREAT = 0.05  # the chance of keeping a reversal that stops sooner


def dispatch_both_ways(
    workspace: Workspace, source: Candidate | None, passes: int, noise: float, bound: int, random: np.random.Generator
) -> Result:
    """Dispatch forwards and backwards in turn, each pass ranked by the tails in the schedule of the one before.

    Those tails include the queues on the resources, so work that feeds a bottleneck moves up. Without a source, the
    first pass has the links' tails alone.
    """
    best, latest, backwards, done = None, source, bool(noise or source) and random.random() < 0.5, 0
    while done < passes and (best is None or best.finish > bound):
        tails = workspace.tails(latest, backwards=backwards)
        ranks = (tails * -(1 + noise * random.random(workspace.count))).astype(np.int64)
        rule = Rule(ranks, workspace.graph.has_choices, 2 * FOREVER, tails)
        order, modes, _ = workspace.dispatch(rule, backwards=backwards)
        if len(order) < workspace.count:
            break
        latest, backwards, done = workspace.evaluate(order, modes), not backwards, done + 1
        if best is None or latest.finish < best.finish:
            best = latest
    return Result(best, done * DISPATCH_COST)


def dive(workspace: Workspace, bound: int, allowance: int, random: np.random.Generator) -> Result:
    """Look for a schedule that meets the bound, forwards and then backwards."""
    found, spent = _dive(workspace, bound, allowance, random, backwards=False)
    if found or spent > allowance:
        return Result(found, spent)
    found, spent_backwards = _dive(workspace, bound, allowance - spent, random, backwards=True)
    return Result(found, spent + spent_backwards)


def _dive(workspace: Workspace, bound: int, allowance: int, random: np.random.Generator, *, backwards: bool) -> Result:
    """Squeeze a schedule in under the bound, from one end of the plan to the other.

    Dispatching stops as soon as the bound is out of reach; one of the latest contested choices is then reversed,
    and usually kept so only if it gets as far. Where resources and chains are both nearly full, a wrong choice shows
    almost at once, so this finds schedules to which no local search is led. Elsewhere it soon gives up.
    """
    tails = workspace.tails(None, backwards=backwards)
    rule = Rule(-tails, False, bound, tails)
    kept = workspace.dispatch(rule, backwards=backwards)
    first = furthest = len(kept.order)
    stalled = trials = spent = 0
    while len(kept.order) < workspace.count:
        contested = np.flatnonzero(kept.rivals[: len(kept.order)] >= 0)[-_DIVE_LOOK_BACK - stalled // _DIVE_WIDENING :]
        is_stuck = stalled > _DIVE_GRACE + trials // 2 or trials > _DIVE_GRACE + _DIVE_PACE * (furthest - first)
        if is_stuck or not len(contested) or spent > allowance or workspace.halted:
            return Result(None, spent)
        position = contested[-1 - int(random.random() * random.random() * len(contested))]
        ranks = rule.ranks.copy()
        ranks[kept.order[position]] = ranks[kept.rivals[position]] + 1
        trial = workspace.dispatch(rule._replace(ranks=ranks), backwards=backwards)
        placed = len(trial.order)
        if placed >= len(kept.order) or random.random() < _DIVE_RETREAT:
            kept, rule = trial, rule._replace(ranks=ranks)
        furthest, stalled = max(furthest, placed), 0 if placed > furthest else stalled + 1
        trials += 1
        spent += DISPATCH_COST // 10 + DISPATCH_COST * placed // workspace.count
    return Result(workspace.evaluate(kept.order, kept.modes), spent)
