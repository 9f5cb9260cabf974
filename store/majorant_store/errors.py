"""What can go wrong in the service, in words that an operator or a client can act on."""

from majorant.errors import MajorantError


class StoreError(MajorantError):
    code = "store"


class BadSetting(StoreError):
    code = "setting"


class StoreUnavailable(StoreError):
    """Redis is away, full or still loading. The same request may work in a moment."""

    code = "unavailable"


class NewerFormat(StoreError):
    code = "newer_format"


class BadBackup(StoreError):
    code = "backup"


class KeyReused(StoreError):
    code = "idempotency_key_reused"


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
