"""Every setting of the service. Each is also the environment variable MAJORANT_<NAME>."""

import ipaddress
import math
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import msgspec

from majorant.engines.effort import DEFAULT_TIME_LIMIT
from majorant_store.errors import BadSetting

MAY_BE_ZERO = {"port", "workers", "time_limit", "threads"}
EXPECTED = {int: "a whole number", float: "a number", bool: "true or false"}
CHOICES = {
    "auth": ("auto", "required", "optional"),
    "log_format": ("auto", "json", "text"),
    "log_level": ("debug", "info", "warning", "error"),
}


@dataclass(frozen=True)
class Settings:
    redis: str = field(default="", repr=False)  # may hold a password; empty is the embedded server
    data: Path = Path("majorant-data")
    log_level: str = "info"
    log_format: str = "auto"

    host: str = "127.0.0.1"
    port: int = 8000
    auth: str = "auto"
    api_processes: int = 1
    demo: bool = False
    queue_limit: int = 10_000  # writes waiting on one plan
    rate_limit: int = 30_000  # writes a minute, for each token in each API process
    stream_limit: int = 1_000  # event streams in each API process, and as many replies held by `?wait`

    workers: int = 1
    time_limit: float = DEFAULT_TIME_LIMIT
    threads: int = 0  # 0 is every CPU that the process may use
    warm_up: bool = True
    lease_seconds: float = 5.0
    job_timeout: float = 900.0

    kept_revisions: int = 100
    kept_writes: int = 50_000
    kept_log_megabytes: float = 32.0
    kept_job_seconds: float = 86_400.0  # idempotency keys too

    backups: str = ""  # the folder in which `serve` keeps them; empty is none
    backup_hours: float = 24.0
    kept_backups: int = 7

    webhook_allow: tuple[str, ...] = ()
    webhook_timeout: float = 10.0
    webhook_backoff: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if type(value) not in (int, float):
                continue
            if not math.isfinite(value) or value < 0 or (value == 0 and name not in MAY_BE_ZERO):
                least = "0 or more" if name in MAY_BE_ZERO else "more than 0"
                raise BadSetting(f"{_variable(name)} is {value}, but must be {least}.")
        if self.port > 65_535:
            raise BadSetting(f"{_variable('port')} is {self.port}, but ports end at 65535.")
        for name, (*others, last) in CHOICES.items():
            if (value := getattr(self, name)) not in CHOICES[name]:
                raise BadSetting(f'{_variable(name)} is "{value}". Use {", ".join(others)} or {last}.')

    @cached_property
    def loopback(self) -> bool:
        """Whether only this machine can reach the API."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ, **flags: Any) -> Self:
        """Flags that are not None win over the environment, which wins over the defaults."""
        values = {
            setting.name: _parse(setting.name, text, type(setting.default))
            for setting in fields(cls)
            if (text := environment.get(_variable(setting.name), "").strip())
        }
        return cls(**values | {name: value for name, value in flags.items() if value is not None})

    def to_environment(self) -> dict[str, str]:
        """For a child process. Unlike its arguments, its environment is hidden from other users."""
        return {
            _variable(name): ",".join(value) if isinstance(value, tuple) else str(value)
            for name, value in asdict(self).items()
        }


def _variable(name: str) -> str:
    return f"MAJORANT_{name.upper()}"


def _parse(name: str, text: str, kind: type) -> Any:
    if kind is tuple:
        return tuple(text.replace(",", " ").split())
    if kind not in EXPECTED:
        return kind(text)
    try:
        return msgspec.convert(text, kind, strict=False)
    except msgspec.ValidationError:
        raise BadSetting(f'{_variable(name)} is "{text}", but must be {EXPECTED[kind]}.') from None
