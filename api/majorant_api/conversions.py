"""What a sidecar computes: bytes in, bytes out, and nothing of HTTP or Redis."""

from collections.abc import Mapping

import msgspec

from majorant.document import write_plan
from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant.formats import ReadOptions, read, write
from majorant.reporting.explanation import explain
from majorant_api import limits
from majorant_api.closed_time import closed_time
from majorant_store.derivation import Source
from majorant_store.records import Published

_encode = msgspec.json.Encoder(decimal_format="number").encode


def plan_document(file: bytes, options: ReadOptions) -> bytes:
    return _encode(write_plan(read(file, options)))


def plan_in_force(source: Source) -> bytes:
    return _encode(write_plan(source.plan()))


def export(source: Source, published: Published, format: str, resource: str | None) -> bytes:
    return write(source.plan(), published.schedule(), format, resource)


def closed(source: Source, published: Published, window: Mapping[str, str]) -> bytes:
    return _encode(closed_time(source.plan(), published.schedule(), window))


def explanation(source: Source, contour: str | None) -> bytes:
    contours = {each.contour: each for each in explain(source.plan())}
    if contour is not None and contour not in contours:
        message = f"The plan has no contour {shown(contour)} with work left.{did_you_mean(contour, contours)}"
        raise InputError(Problem("unknown_contour", message))
    chosen = list(contours.values()) if contour is None else [contours[contour]]
    if (lines := sum(len(step.lines) for each in chosen for step in each.rounds)) > limits.EXPLAINED_LINES:
        message = f"The tables have {lines:,} lines, and the limit is {limits.EXPLAINED_LINES:,}."
        raise InputError(Problem("limit", f"{message} Ask for one small contour with ?contour=."))
    return _encode({"contours": chosen})
