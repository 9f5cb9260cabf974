"""Access tokens. Only a hash of each is kept."""

import hashlib
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Literal

import msgspec

from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant_store import keys
from majorant_store.backend import Backend
from majorant_store.errors import NotFound, StoreUnavailable

Role = Literal["read", "report", "plan"]
ROLES: tuple[Role, ...] = ("read", "report", "plan")  # each may do all that those before it may
NEWS_TOPIC = "/tokens"  # no plan's id holds a slash
PREFIX = "mjt_"  # lets secret scanners recognise one
NAME_LENGTH = 100


class Token(msgspec.Struct, frozen=True):
    name: str
    role: Role
    plans: tuple[str, ...] | None  # None is every plan
    digest: str
    created: datetime


def digest_of(secret: str) -> str:
    """A secret has 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Tokens:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._redis = backend.redis
        self.have_existed = False  # as far as this process has seen

    def create(self, name: str, role: Role, plans: Iterable[str] = ()) -> str:
        """The secret, which cannot be had again. With no `plans`, it reaches them all."""
        if not (0 < len(name) <= NAME_LENGTH and name.isprintable() and name == name.strip()):
            raise InputError(Problem("token_name", f"A token's name is 1 to {NAME_LENGTH} printable characters."))
        secret = PREFIX + secrets.token_hex(32)
        token = Token(name, role, tuple(dict.fromkeys(plans)) or None, digest_of(secret), datetime.now(UTC))
        if not self._backend.run("add_tokens", tokens={name: msgspec.json.encode(token).decode()}, topic=NEWS_TOPIC):
            message = f"There is already a token named {shown(name)}. Revoke it first, or choose another name."
            raise InputError(Problem("token_name", message))
        return secret

    def all(self) -> list[Token]:
        """Also brings `have_existed` up to date, and reminds a Redis that has come back empty."""
        texts, is_shut = self._redis.pipeline().hvals(keys.TOKENS).exists(keys.SHUT).execute()
        self.have_existed |= bool(texts or is_shut)
        if self.have_existed and not is_shut:
            with suppress(StoreUnavailable):
                self._redis.set(keys.SHUT, 1)
        return sorted((msgspec.json.decode(text, type=Token) for text in texts), key=lambda token: token.name)

    def restore(self, stored: Mapping[str, str]) -> None:
        """Only into a service that has none, and without those that it has revoked."""
        self._backend.run("add_tokens", tokens=stored, unless_any=True, topic=NEWS_TOPIC)

    def are_required(self, existing: int) -> bool:
        """Whether every request needs one, given how many `all` found."""
        settings = self._backend.settings
        stays_shut = settings.auth == "required" or (settings.auth == "auto" and self.have_existed)
        return bool(existing) or stays_shut or not settings.loopback

    def revoke(self, name: str) -> None:
        if not self._backend.run("revoke", name=name, topic=NEWS_TOPIC):
            # The name is not quoted: it may be the secret itself, given by mistake.
            hint = did_you_mean(name, (token.name for token in self.all())) or " `majorant token list` shows the names."
            raise NotFound("no_token", f"There is no token of that name.{hint}")
