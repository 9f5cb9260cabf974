"""What the clients did and saw, and the check of it against what the service ended up with."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from majorant.document import read_plan
from majorant.document.updates import apply_updates, replace_plan
from majorant.document.updates.merging import merged
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant.verification import verify
from majorant_store.records import LogEntry


@dataclass
class Write:
    key: str  # its idempotency key, and its request id
    plan: str
    body: dict | list  # a plan, a list of updates, or an undo's
    rejected_for: str | None = None  # the code that it must be rejected with
    sent: float = 0  # when first tried
    acknowledged: float | None = None
    jobs: set[str] = field(default_factory=set)  # each that an acknowledgement named
    answer: bytes | None = None  # the schedule, if `?wait` gave one
    is_undo: bool = False
    merges: bool = False
    preview: tuple[str, bytes] | None = None  # a what-if's job and schedule


@dataclass
class History:
    writes: list[Write] = field(default_factory=list)
    readings: list[tuple[str, bytes]] = field(default_factory=list)  # each plan's, in the order read
    surprises: list[str] = field(default_factory=list)  # replies and states that no fault excuses
    recoveries: list[float] = field(default_factory=list)  # seconds from a worker's death to the next schedule


class Ending(NamedTuple):
    log: list[LogEntry]
    plan: Plan
    schedule: Schedule


class Violation(NamedTuple):
    kind: str
    detail: str


KINDS = ("lost", "doubled", "reordered", "invalid", "backward", "unfinished", "misled", "slow", "surprise")
LONGEST_RECOVERY = 15.0


def check(history, endings):
    """`endings` has each plan as it stood once the faults had stopped and the service was idle."""
    violations = [Violation("surprise", surprise) for surprise in history.surprises]
    violations += [Violation("slow", f"{time:.1f} s") for time in history.recoveries if time > LONGEST_RECOVERY]
    writes, readings = defaultdict(list), defaultdict(list)
    for write in history.writes:
        writes[write.plan].append(write)
    for plan, body in history.readings:
        readings[plan].append(Schedule.from_json(body))
    for plan, its_writes in writes.items():
        if plan in endings:
            found = _check_plan(its_writes, readings[plan], endings[plan])
            violations += [Violation(kind, f"{plan}: {detail}") for kind, detail in found]
        else:
            violations.append(Violation("lost", f"{plan}: the whole plan"))
    return violations


def _check_plan(writes, readings, ending):
    by_key = {write.key: write for write in writes}
    yield from _check_log(by_key, ending.log)
    yield from _check_order(by_key, ending.log)

    revisions = yield from _replay(by_key, ending.log)
    if ending.plan != revisions[max(revisions)]:
        yield "lost", "the stored plan is not what its log adds up to"
    if (ending.schedule.revision, ending.schedule.final) != (max(revisions), True):
        yield "unfinished", f"revision {ending.schedule.revision} of {max(revisions)}, final {ending.schedule.final}"

    answers = []
    for entry in ending.log:
        if (write := by_key.get(entry.request_id)) and write.answer:
            answers.append(Schedule.from_json(write.answer))
            if answers[-1].revision < (entry.revision or 0):
                yield "backward", f"{write.key} was answered with a schedule from before it"
    for schedule in [*readings, *answers, ending.schedule]:
        if schedule.revision not in revisions:
            yield "lost", f"revision {schedule.revision} was published, and is not in the log"
        elif problems := verify(revisions[schedule.revision], schedule):
            yield "invalid", f"revision {schedule.revision}: {problems[0].message}"
    yield from _check_previews(by_key, ending.log, [*readings, *answers, ending.schedule])
    for old, new in pairwise([*readings, ending.schedule]):
        is_worse = new.finish > old.finish or (old.final and new != old)
        if new.revision < old.revision or (new.revision == old.revision and is_worse):
            yield "backward", f"revision {new.revision} (finish {new.finish}) after {old.revision} ({old.finish})"


def _check_log(by_key, log):
    counts = Counter(entry.request_id for entry in log)
    for key, write in by_key.items():
        if write.acknowledged and not counts[key]:
            yield "lost", f"{key} was acknowledged, and is not in the log"
        if counts[key] > 1 or len(write.jobs) > 1:
            yield "doubled", f"{key} is in the log {counts[key]} times, and had {len(write.jobs)} jobs"
    for entry in log:
        write = by_key.get(entry.request_id)
        if write is None or (entry.kind == "updates" and entry.updates != write.body):
            yield "surprise", f"nobody sent entry {entry.position}"
        elif entry.state == "queued":
            yield "unfinished", f"{write.key} was never decided"
        elif write.is_undo:
            continue  # the replay says whether it had anything to withdraw
        elif (code := entry.problems[0].code if entry.problems else None) != write.rejected_for:
            yield "surprise" if write.rejected_for else "lost", f"{write.key} was {entry.state} ({code})"
    accepted = [entry.revision for entry in log if entry.state == "accepted"]
    if accepted != list(range(1, len(accepted) + 1)):
        yield "surprise", "revisions do not count the accepted writes"


def _check_order(by_key, log):
    """A write that was acknowledged before another was sent comes before it."""
    latest_sent = 0
    for entry in log:
        if write := by_key.get(entry.request_id):
            if write.acknowledged and write.acknowledged < latest_sent:
                yield "reordered", f"{write.key} is behind a write that was sent after its acknowledgement"
            latest_sent = max(latest_sent, write.sent)


def _check_previews(by_key, log, schedules):
    """A write that directly follows the revision that it was previewed on has the previewed schedule."""
    shown = {}
    for entry in log:
        if (write := by_key.get(entry.request_id)) and write.preview:
            preview = Schedule.from_json(write.preview[1])
            if entry.revision == preview.revision + 1:
                shown[entry.revision] = preview.activities
    for schedule in schedules:
        if shown.get(schedule.revision, schedule.activities) != schedule.activities:
            yield "misled", f"revision {schedule.revision} is not what was previewed"


class _Standing(NamedTuple):
    revision: int
    write: Write
    plan: Plan  # after it
    upload: Plan  # the last


def _replay(by_key, log):
    """Returns each revision's plan, from what the clients sent and the order in the log. Yields wrong undos."""
    revisions, standing = {}, []
    for entry in log:
        if (write := by_key.get(entry.request_id)) is None or entry.state == "queued":
            continue
        if write.is_undo:
            yield from _undo(standing, write, entry)
        elif entry.state == "accepted":
            _apply(standing, entry.revision, write)
        if entry.state == "accepted":
            revisions[entry.revision] = standing[-1].plan
    return revisions


def _apply(standing, revision, write):
    _, _, plan, upload = standing[-1] if standing else (None,) * 4
    if isinstance(write.body, list):
        plan = apply_updates(plan, write.body)
    else:
        last, upload = upload, read_plan(write.body)
        plan = replace_plan(plan, merged(last, upload, plan) if write.merges else upload) if plan else upload
    standing.append(_Standing(revision, write, plan, upload))


def _undo(standing, write, entry):
    revisions = [each.revision for each in standing]
    target = write.body.get("revision", revisions[-1])
    if entry.state == "rejected":
        if target in revisions[1:] and entry.problems[0].code != "no_revision":
            yield "lost", f"{write.key} did not undo revision {target}: {entry.problems[0].message}"
    elif target not in revisions[1:] or entry.withdraws != (target,):
        yield "doubled", f"{write.key} withdrew {entry.withdraws}, and not revision {target}"
    else:
        index = revisions.index(target)
        later = standing[index + 1 :]
        del standing[index:]
        for each in later:
            _apply(standing, each.revision, each.write)
