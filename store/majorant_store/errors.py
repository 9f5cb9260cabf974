"""What can go wrong in the service, in words that an operator or a client can act on."""

from majorant.errors import MajorantError


class StoreError(MajorantError):
    code = "store"


class BadSetting(StoreError):
    code = "setting"


class StoreUnavailable(StoreError):
    """Redis is away, full or still loading. The same request may work in a moment."""

    code = "unavailable"


class NotAllowed(StoreUnavailable):
    def __init__(self, reply: str) -> None:
        super().__init__(
            f"Redis does not allow its user something that Majorant needs ({reply.rstrip('.')}). "
            "Give the user the rules `~majorant:* ~_kombu.* &majorant:* +@all -@dangerous +info +config|get`."
        )


class NewerFormat(StoreError):
    code = "newer_format"


class BadBackup(StoreError):
    code = "backup"


class KeyReused(StoreError):
    code = "idempotency_key_reused"


class ConditionFailed(StoreError):
    code = "precondition"

    def __init__(self, plan_id: str, state: bytes) -> None:
        cause = {
            b"absent": "does not exist. Leave out If-Match to create it",
            b"present": "exists, and If-None-Match rules that out. Choose another id, or leave out the header",
            b"changed": "has changed since that ETag, or has writes waiting. Read it again, and send the new ETag",
        }[state]
        super().__init__(f'Plan "{plan_id}" {cause}.')


class QueueFull(StoreError):
    code = "queue_full"


class NotFound(StoreError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def no_plan(plan_id: str) -> NotFound:
    return NotFound("no_plan", f'There is no plan "{plan_id}". Check the id, or PUT the plan first.')


def no_schedule(plan_id: str) -> NotFound:
    return NotFound("no_schedule", f'Plan "{plan_id}" is waiting for its first schedule. Try again in a moment.')


def no_preview(job_id: str) -> NotFound:
    message = f'Job "{job_id}" is not a what-if on this plan that was answered in the last 10 minutes. Ask it again.'
    return NotFound("no_preview", message)
