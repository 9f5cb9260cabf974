"""A client for a running service, on the standard library's HTTP."""

from majorant.client.service import Client, Preview, Receipt
from majorant.client.transport import ServiceError

__all__ = ["Client", "Preview", "Receipt", "ServiceError"]
