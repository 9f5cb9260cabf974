"""The Redis commands that write one plan's own keys from its record in a backup."""

from collections.abc import Iterator

from majorant_store.backup_file import NULL, PlanRecord
from majorant_store.derivation import weight_of
from majorant_store.keys import PlanKeys
from majorant_store.stored_form import compress, compress_as_format_1, encode, pack_document, published

Command = tuple[str | bytes | int, ...]  # its name, its key, and the rest


def commands_for(record: PlanRecord, keys: PlanKeys) -> Iterator[Command]:
    yield "HSET", keys.head, "incarnation", record.incarnation
    yield from _source(record, keys)
    yield from _schedules(record, keys)
    yield from _log(record, keys)
    if record.search:
        yield "HSET", keys.head, "search", encode(record.search)
    for subscription in record.webhooks:
        yield "HSET", keys.webhooks, subscription.webhook.id, encode(subscription)


def _source(record: PlanRecord, keys: PlanKeys) -> Iterator[Command]:
    """A plan of format 1 is restored as that format had it, and is migrated by its next write."""
    if record.plan != NULL:
        yield "SET", keys.plan, pack_document(bytes(record.plan))
    for position, document in record.uploads.items():
        yield "HSET", keys.uploads, position, pack_document(bytes(document))
    for position, options in record.options.items():
        yield "HSET", keys.options, position, encode(options)
    for position, checkpoint in record.checkpoints.items():
        if position < max(record.checkpoints):
            yield "HSET", keys.checkpoints, position, compress(bytes(checkpoint))
        else:
            weight = weight_of(write for write in record.log if write.position > position and write.state != "queued")
            yield "SET", keys.plan, compress(bytes(checkpoint))
            yield "HSET", keys.head, "checkpoint", position, "rebased", position, "weight", weight


def _schedules(record: PlanRecord, keys: PlanKeys) -> Iterator[Command]:
    for revision, body in record.schedules.items():
        # A tag is a digest of the compressed bytes, and a webhook knows by it what it has been sent.
        packed = compress(bytes(body)) if record.checkpoints else compress_as_format_1(bytes(body))
        yield "HSET", keys.schedules, revision, packed
        if record.summary and revision == record.summary.revision:
            tag = published(record.incarnation, revision, packed).tag
            yield "HSET", keys.head, "revision", revision, "tag", tag, "summary", encode(record.summary)
    for revision in record.ticks:
        yield "ZADD", keys.ticks, revision, revision
    for point in record.history:
        yield "ZADD", keys.history, point.revision, encode(point)


def _log(record: PlanRecord, keys: PlanKeys) -> Iterator[Command]:
    for write in record.log:
        if write.state == "queued":
            yield "XADD", keys.inbox, f"{write.position}-0", "entry", encode(write), "job", write.job
        else:
            yield "XADD", keys.log, f"{write.position}-0", "entry", encode(write)
        for revision in write.withdraws:
            yield "ZADD", keys.withdrawn, revision, f"{revision} {write.revision}"
    written, queued = record.log[-1].position, sum(write.state == "queued" for write in record.log)
    yield "HSET", keys.head, "written", written, "decided", written - queued
    for retry in record.retries:
        yield "HSET", keys.retries, retry.key, f"{retry.fingerprint} {retry.job}"
        yield "ZADD", keys.retry_ages, retry.received_ms, retry.key
