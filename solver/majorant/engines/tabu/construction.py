"""First schedules, by dispatching."""

import numpy as np

from majorant.engines.instance import FOREVER
from majorant.engines.tabu.desk import Candidate, Desk
from majorant.engines.tabu.dispatch import Rule
from majorant.engines.tabu.graph import Integers
from majorant.engines.tabu.knobs import K

DISPATCH_COST = 60  # in tabu iterations on the whole graph
_DIVE_STALL = 400  # trials without getting further
_DIVE_LOOK_BACK = 12  # contested choices


def _link_tails(desk: Desk, *, backwards: bool) -> Integers:
    in_number_order = np.arange(desk.count, dtype=np.uint32)
    return desk.reaches(in_number_order, desk.first_modes, with_resources=False)[0 if backwards else 1]


def construct(desk: Desk, passes: int, noise: float, backwards: bool, random: np.random.Generator) -> Candidate | None:
    """Dispatch by longest tail, then to and fro, each pass ranked by the tails in the schedule of the one before.

    Those tails include the queues on the resources, so work that feeds a bottleneck moves up. None if halted.
    """
    best, modes, tails = None, desk.first_modes, _link_tails(desk, backwards=backwards)
    for index in range(passes):
        ranks = (tails * -(1 + noise * random.random(desk.count))).astype(np.int64)
        rule = Rule(ranks, desk.graph.has_choices, 2 * FOREVER, tails)
        order, modes, _ = desk.dispatch(rule, modes, backwards=backwards)
        if len(order) < desk.count:
            break
        found = desk.evaluate(order, modes)
        if K.get("say"):
            print(index, found.finish)
        if best is None or found.finish < best.finish:
            best = found
        backwards = not backwards
        tails = desk.reaches(order, modes, with_resources=True)[0 if backwards else 1]
    return best


def dive(desk: Desk, bound: int, allowance: int, random: np.random.Generator) -> tuple[Candidate | None, int]:
    """Look for a schedule that meets the bound, front to back. Returns it if found, and the cost in iterations.

    Dispatching stops as soon as the bound is out of reach; one of the latest contested choices is then reversed,
    and kept so unless it stops sooner. Where resources and chains are both nearly full, a wrong choice shows almost
    at once, so this finds schedules to which no local search is led. Elsewhere it soon gives up.
    """
    tails = _link_tails(desk, backwards=False)
    rule = Rule(-tails, False, bound, tails)
    kept = desk.dispatch(rule, desk.first_modes, backwards=False)
    furthest, stalled, spent, trials = 0, 0, 0.0, 0
    while len(kept.order) < desk.count:
        contested = np.flatnonzero(kept.rivals[: len(kept.order)] >= 0)[-int(K.get("look", 12)) :]
        if not len(contested) or stalled > K.get("stall", 400) or spent > allowance or desk.halted:
            if K.get("say"):
                print("dive", furthest, trials, spent)
            return None, int(spent)
        position = contested[int(random.random() ** 2 * -len(contested)) - 1]
        winner, rival = kept.order[position], kept.rivals[position]
        ranks = rule.ranks.copy()
        ranks[winner] = ranks[rival] + 1
        trial = desk.dispatch(rule._replace(ranks=ranks), desk.first_modes, backwards=False)
        if len(trial.order) >= len(kept.order) or random.random() < K.get("acc", 0.1):
            kept, rule = trial, rule._replace(ranks=ranks)
        furthest, stalled = max(furthest, len(trial.order)), 0 if len(trial.order) > furthest else stalled + 1
        spent += DISPATCH_COST * (0.1 + len(trial.order) / desk.count)
        trials += 1
    if K.get("say"):
        print("dive ok", trials, spent)
    return desk.evaluate(kept.order, kept.modes), int(spent)
