"""How plans and schedules are written to Redis, and the version of that form."""

import gzip
import hashlib
from collections import OrderedDict
from threading import Lock

import msgspec

from majorant.plan import Plan
from majorant_store.errors import NewerFormat
from majorant_store.records import Published

FORMAT = 1
MOST_ACTIVITIES_REMEMBERED = 200_000
MOST_PLANS_REMEMBERED = 256

encode = msgspec.json.Encoder(decimal_format="number").encode


class _Envelope(msgspec.Struct):
    format: int
    plan: msgspec.Raw


def check_format(version: int, holder: str = "The stored data") -> None:
    if version > FORMAT:
        raise NewerFormat(
            f"{holder} has format {version}, from a later release of Majorant. "
            f"This release reads up to format {FORMAT}: upgrade it."
        )


def compress(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=1, mtime=0)


def published(incarnation: str, revision: int, gzipped: bytes) -> Published:
    digest = hashlib.sha256(gzipped).hexdigest()[:12]
    return Published(f"{incarnation}-{revision}-{digest}", revision, gzipped)


def pack_document(document: bytes) -> bytes:
    return compress(encode(_Envelope(FORMAT, msgspec.Raw(document))))


def unpack_document(blob: bytes) -> bytes:
    envelope = msgspec.json.decode(gzip.decompress(blob), type=_Envelope)
    check_format(envelope.format)
    return bytes(envelope.plan)


def pack_plan(plan: Plan) -> bytes:
    from majorant.document import write_plan

    return pack_document(encode(write_plan(plan)))


class PlanReader:
    """Reads stored plans, and remembers the latest: reading one costs about as much as repairing it."""

    def __init__(self) -> None:
        self._plans: OrderedDict[bytes, Plan] = OrderedDict()
        self._lock = Lock()

    def read(self, blob: bytes) -> Plan:
        from majorant.document import read_plan

        plan = self._plans.get(blob) or read_plan(msgspec.json.decode(unpack_document(blob)))
        self.remember(blob, plan)
        return plan

    def remember(self, blob: bytes, plan: Plan, replaces: bytes | None = None) -> None:
        with self._lock:
            self._plans.pop(replaces or blob, None)
            self._plans[blob] = plan
            while len(self._plans) > 2 and self._is_full():
                self._plans.popitem(last=False)

    def _is_full(self) -> bool:
        activities = sum(len(plan.activities) for plan in self._plans.values())
        return len(self._plans) > MOST_PLANS_REMEMBERED or activities > MOST_ACTIVITIES_REMEMBERED
