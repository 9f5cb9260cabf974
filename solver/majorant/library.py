"""The library's own verbs: load, solve, replan, undo and verify."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack

from majorant import formats, limits, verification
from majorant.continuing import Derivation
from majorant.document import check_updates, read_plan
from majorant.engines.effort import DEFAULT_TIME_LIMIT, Effort, never
from majorant.errors import InputError, Problem, shown
from majorant.expansion import Expansion
from majorant.model.plan import Plan
from majorant.model.schedule import Cause, Schedule, Time
from majorant.model.validation import validate
from majorant.replanning import Baseline, Revision, by_table_method, improve
from majorant.reporting.broken_rules import SHORTAGES
from majorant.reporting.changes import causes_of

Document = Mapping[str, Any]


class Options(TypedDict, total=False):
    time_limit: float | None  # seconds of search: 5, unless `iterations` is given
    iterations: int | None  # with no time limit, the result then depends on the seed alone
    threads: int | None
    seed: int
    method: Literal["auto", "table"]
    ignore_resources: bool
    interrupted: Callable[[], bool]  # once true, the best schedule so far is returned
    on_progress: Callable[[Time, Time], None]  # the best finish so far, and the lower bound


def load(path: str | PathLike[str], **options: Any) -> Plan:
    """Read and validate a plan in any format. The options are those of `formats.ReadOptions`."""
    with Path(path).open("rb") as file:
        data = file.read(limits.FILE_BYTES + 1)
    plan = formats.read(data, formats.ReadOptions(**options))
    validate(plan)
    return plan


def solve(plan: Plan | Document, **options: Unpack[Options]) -> Schedule:
    """The best schedule found for a plan, or for its JSON form as Python values.

    A plan is refused if no schedule is found that has enough of its materials, unless the site has begun on it.
    """
    derivation = _ready(Derivation.of(as_plan(plan)), (), None, options)
    schedule = _finish(Revision(derivation.current, cache=derivation.cache), options)
    facts = derivation.current.facts
    if not (facts.reports or facts.history.archive) and (
        short := [each for each in schedule.warnings if each.code in SHORTAGES]
    ):
        raise InputError(*short)
    return derivation.recorded_in(schedule)


def replan(
    plan: Plan | Document, schedule: Schedule, updates: Sequence[Document] | Document, **options: Unpack[Options]
) -> Schedule:
    """The schedule after some updates, changed no more than pays.

    A schedule holds the updates behind it, also once saved, so a later call takes the same plan and only what is new.
    """
    given, checked = as_plan(plan), check_updates(updates)
    before = Derivation.behind(given, schedule)
    after = _ready(before, checked, schedule, options)
    baseline = Baseline.of(schedule, (Derivation.known(schedule) or before).current, after.current)
    candidates = before.before_mistakes(checked, schedule)
    revision = Revision(after.current, baseline, causes_of(checked), cache=after.cache, candidates=candidates)
    for sent, promised in vars(schedule).get("promised", ()):  # by `remedies`
        if sent == checked and not options.get("ignore_resources"):
            revision.keep(promised)
    new = _finish(revision, options)
    return after.remembering(before, schedule, new, bool(checked)).recorded_in(new)


def undo(plan: Plan | Document, schedule: Schedule) -> Schedule:
    """The schedule that stood before the last updates given to `replan`. Undoing that one goes back further."""
    if (previous := Derivation.behind(as_plan(plan), schedule).previous(schedule)) is None:
        message = (
            "The schedule holds no earlier one of this plan to go back to. "
            "Give the plan that `replan` was given, or correct the mistake with another update."
        )
        raise InputError(Problem("nothing_to_undo", message))
    derivation, earlier = previous[0].updated((), None), previous[1]
    revision = Revision(derivation.current, Baseline(schedule), [Cause("undo")], cache=derivation.cache)
    revision.keep(earlier)
    return derivation.recorded_in(revision.schedule)


def verify(plan: Plan | Document, schedule: Schedule) -> list[Problem]:
    """Every rule that the schedule breaks, found by code that shares nothing with the solver."""
    expansion = Expansion(plan_behind(as_plan(plan), schedule))
    check = verification.Verifier().check if expansion.has_parts else verification.verify
    return check(expansion.plan, expansion.taken_apart(schedule))


def plan_behind(plan: Plan, schedule: Schedule) -> Plan:
    """The plan with the updates that `replan` applied to make this schedule."""
    return Derivation.behind(plan, schedule).current


def as_plan(plan: Plan | Document) -> Plan:
    if isinstance(plan, Plan):
        return plan
    read = read_plan(plan)
    validate(read)
    return read


def _ready(
    derivation: Derivation, updates: Sequence[Document], schedule: Schedule | None, options: Options
) -> Derivation:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unknown option {shown(min(unknown))}")
    if options.get("ignore_resources"):
        derivation = derivation.ignoring_resources()
    return derivation.updated(updates, schedule)


def _finish(revision: Revision, options: Options) -> Schedule:
    method, iterations, time_limit = options.get("method", "auto"), options.get("iterations"), options.get("time_limit")
    if method not in ("auto", "table"):
        raise InputError(Problem("option", f'The method is {shown(method)}. Choose "auto" or "table".'))
    for name, value, least in (
        ("time limit", time_limit, 0),
        ("iterations", iterations, 0),
        ("threads", options.get("threads"), 1),
    ):
        if value is not None and not least <= value < float("inf"):
            raise InputError(Problem("option", f"The {name} cannot be {value}. Give a number, {least} or more."))
    if method == "table":
        return by_table_method(revision)
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_TIME_LIMIT
    effort = Effort(
        time_limit, iterations, options.get("threads"), options.get("seed", 0), options.get("interrupted", never)
    )
    return improve(revision, effort, on_progress=options.get("on_progress"))
