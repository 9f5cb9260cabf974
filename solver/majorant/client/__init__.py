"""A client for a running service, on the standard library's HTTP."""

from majorant.client.service import Client, Receipt
from majorant.client.transport import ServiceError

__all__ = ["Client", "Receipt", "ServiceError"]
