"""How plans and schedules are written to Redis, and the version of that form."""

import gzip
import hashlib
from typing import Literal

import msgspec
from isal import igzip

from majorant.model.plan import Plan
from majorant_store.errors import NewerFormat
from majorant_store.records import Published

FORMAT = 2

encode = msgspec.json.Encoder(decimal_format="number").encode


class _Envelope(msgspec.Struct, omit_defaults=True):
    """A plan as its public document, or as the library's own values, which are many times quicker to read."""

    format: int
    plan: msgspec.Raw
    form: Literal["document", "values"] = "document"


def check_format(version: int, holder: str = "The stored data") -> None:
    if version > FORMAT:
        raise NewerFormat(
            f"{holder} has format {version}, from a later release of Majorant. "
            f"This release reads up to format {FORMAT}: upgrade it."
        )


def compress(text: bytes) -> bytes:
    return bytes(igzip.compress(text, compresslevel=1, mtime=0))


def compress_as_format_1(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=1, mtime=0)


def published(incarnation: str, revision: int, gzipped: bytes) -> Published:
    digest = hashlib.sha256(gzipped).hexdigest()[:12]
    return Published(f"{incarnation}-{revision}-{digest}", revision, gzipped)


def pack_document(document: bytes) -> bytes:
    """An upload, in the very bytes that format 1 gave it, since a retry is recognised by them."""
    return compress_as_format_1(encode(_Envelope(1, msgspec.Raw(document))))


def unpack_document(blob: bytes) -> bytes:
    return bytes(_opened(blob).plan)


def pack_plan(plan: Plan) -> bytes:
    return compress(encode(_Envelope(FORMAT, msgspec.Raw(encode(plan)), "values")))


def unpack_plan(blob: bytes) -> Plan:
    """From either form."""
    from majorant.document import read_plan

    envelope = _opened(blob)
    if envelope.form == "values":
        return msgspec.json.decode(envelope.plan, type=Plan)
    return read_plan(msgspec.json.decode(envelope.plan))


def _opened(blob: bytes) -> _Envelope:
    envelope = msgspec.json.decode(igzip.decompress(blob), type=_Envelope)
    check_format(envelope.format)
    return envelope
