"""What a sidecar computes for the shift and the week."""

from collections.abc import Mapping
from typing import Any

from majorant.advice.quote import quote
from majorant.advice.remedies import remedies
from majorant.advice.trials import effort_for
from majorant.advice.why import why
from majorant.week.handover import handover
from majorant.week.loading import resource_load
from majorant.week.pages import page_of
from majorant.week.printing import printed
from majorant.week.record import Record
from majorant.week.review import review
from majorant.week.sheet import shift_sheet
from majorant_store.derivation import Source
from majorant_store.records import Published
from majorant_store.stored_form import compress, encode

Updates = list[dict[str, Any]]


def page(source: Source, published: Published, name: str, query: Mapping[str, str], format: str) -> bytes:
    record = Record(source.plan(), published.schedule())
    answer = (
        review(record, query.get("from"), query.get("to"))
        if name == "review"
        else (handover if name == "handover" else shift_sheet)(record, query.get("at"))
    )
    return encode(answer) if format == "json" else printed(page_of(answer, record.plan.unit), format)


def load(source: Source, published: Published, query: Mapping[str, str]) -> bytes:
    return encode(resource_load(Record(source.plan(), published.schedule()), *map(query.get, ("from", "to", "step"))))


def chain(source: Source, published: Published, id: str) -> bytes:
    return encode(why(Record(source.plan(), published.schedule()), id))


def quoted(source: Source, published: Published, updates: Updates) -> bytes:
    record = Record(source.plan(), published.schedule())
    return encode(quote(record, updates, effort_for(record.schedule, None, 0)))


def remedied(source: Source, published: Published) -> tuple[bytes, list[tuple[Updates, bytes]]]:
    """The answer, and what `Promises.keep` takes."""
    record = Record(source.plan(), published.schedule())
    answer, schedules = remedies(record, effort_for(record.schedule, None, 0))
    return encode(answer), [
        (x.updates, compress(each.to_json())) for x, each in zip(answer.remedies, schedules, strict=True)
    ]
