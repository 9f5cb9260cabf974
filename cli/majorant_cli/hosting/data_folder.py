"""The folder that holds the embedded server's data. One process uses it at a time."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

import click

from majorant_cli.hosting.children import end_leftovers
from majorant_store.errors import StoreUnavailable
from majorant_store.tokens import Tokens


class FolderInUse(click.ClickException):
    pass


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        self.redis = self.path / "redis"
        self.run = self.path / "run"  # locks and the socket: nothing worth keeping
        self.redis_url = self.run / "redis.url"
        self._owner = self.run / "owner"
        self.shut = self.path / "tokens-required"  # outside Redis, so that losing its files opens nothing

    def remember_tokens(self, tokens: Tokens) -> None:
        """Each of the folder and its Redis learns from the other that the service has had tokens."""
        tokens.have_existed |= self.shut.exists()
        with suppress(StoreUnavailable):
            tokens.all()
        if tokens.have_existed and not self.shut.exists():
            with suppress(OSError):
                self.shut.touch()

    def must_hold_data(self) -> None:
        if not self.redis.is_dir():
            raise click.ClickException(f"{self.path} holds no Majorant data. Name the service's --data or --redis.")

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """The lock goes with its process, so `kill -9` leaves nothing to clear by hand."""
        with ExitStack() as stack:
            try:
                for folder in (self.path, self.redis, self.run):
                    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._lock(stack.enter_context(self._owner.open("a+")))
                self._owner.write_text(str(os.getpid()))
            except OSError as error:
                raise self.unusable(error) from None
            end_leftovers(self.run)
            yield

    @contextmanager
    def held_still(self) -> Iterator[None]:
        """Keeps a service from starting on it, and writes nothing."""
        with ExitStack() as stack:
            with suppress(FileNotFoundError):
                self._lock(stack.enter_context(self._owner.open()))
            yield

    def unusable(self, error: OSError) -> click.ClickException:
        return click.ClickException(
            f"The data folder {self.path} cannot be used: {error.strerror}. Mend that, or choose another with --data. "
            "`majorant backup` can still save what it holds."
        )

    def _lock(self, owner: TextIO) -> None:
        try:
            fcntl.flock(owner, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            owner.seek(0)
            raise FolderInUse(
                f"The data folder {self.path} is already in use by another Majorant (process {owner.read()}). "
                "Stop that one, or choose another folder with --data."
            ) from None
