"""Reading and writing a plan's `history`, which only an export holds."""

from collections.abc import Iterator
from typing import Any

from majorant.document.fields import BASELINE, COMMITMENT, HISTORY, LOSS, REMARK, WORK
from majorant.document.kinds import read_amount
from majorant.document.materials import write_flows
from majorant.document.records import Record, read_plain
from majorant.document.values import Fields, read_ids, read_list, read_object
from majorant.model.plan import Amount, Commitment, History, Loss, Remark, Work
from majorant.model.times import TimeScale


def read_history(owner: Fields, scale: TimeScale) -> History:
    readers = {record: record.readers(scale) for record in (BASELINE, COMMITMENT, LOSS, REMARK, WORK)}

    def entries(fields: Fields, name: str, record: Record) -> Iterator[tuple[Fields, dict[str, Any]]]:
        """Those that have what they need, each with its plain values."""
        for number, value in enumerate(fields.get(name, read_list, ()), 1):
            entry = fields.within(f"{name} {number}", value, record.names)
            for required in record.required:
                entry.require(required, lambda value: value, None)
            if (plain := read_plain(entry, readers[record])).keys() >= set(record.required):
                yield entry, plain

    def flows(entry: Fields, name: str) -> tuple[tuple[str, Amount], ...]:
        return tuple((id, entry.read(name, n, read_amount, 0)) for id, n in entry.get(name, read_object, {}).items())

    def work(entry: Fields, plain: dict[str, Any]) -> Work:
        if entry.has("baseline"):
            agreed = entry.within("its baseline", entry.values["baseline"], BASELINE.names)
            plain["baseline"] = tuple(agreed.require(name, scale.read_time, 0) for name in BASELINE.names)
        return Work(
            **plain,
            uses=tuple(entry.get("uses", read_ids, [])),
            consumes=flows(entry, "consumes"),
            produces=flows(entry, "produces"),
            losses=tuple(Loss(**each) for _, each in entries(entry, "losses", LOSS)),
        )

    fields = owner.within("its history", owner.values["history"], HISTORY.names)
    commitments = (
        Commitment(**plain, work=tuple(work(*each) for each in entries(entry, "work", WORK)))
        for entry, plain in entries(fields, "commitments", COMMITMENT)
    )
    return History(
        tuple(sorted(commitments, key=lambda each: each.at)),
        tuple(work(*each) for each in entries(fields, "archive", WORK)),
        tuple(Remark(**plain) for _, plain in entries(fields, "remarks", REMARK)),
    )


def write_history(history: History, scale: TimeScale) -> dict[str, Any] | None:
    def work(each: Work) -> dict[str, Any]:
        times = map(scale.write_time_exactly, each.baseline or ())
        return WORK.write(
            each,
            scale,
            uses=list(each.uses) or None,
            baseline=each.baseline and dict(zip(BASELINE.names, times, strict=True)),
            consumes=write_flows(each.consumes),
            produces=write_flows(each.produces),
            losses=[LOSS.write(loss, scale) for loss in each.losses] or None,
        )

    lists = {
        "commitments": [COMMITMENT.write(each, scale, work=list(map(work, each.work))) for each in history.commitments],
        "archive": list(map(work, history.archive)),
        "remarks": [REMARK.write(each, scale) for each in history.remarks],
    }
    return {name: entries for name, entries in lists.items() if entries} or None
