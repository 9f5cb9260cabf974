"""The folder that holds the embedded server's data. One process uses it at a time."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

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
        self.shut = self.path / "tokens-required"  # outside Redis, so that losing its files opens nothing

    def remember_tokens(self, tokens: Tokens) -> None:
        """Each of the folder and its Redis learns from the other that the service has had tokens."""
        tokens.have_existed |= self.shut.exists()
        with suppress(StoreUnavailable):
            tokens.all()
        if tokens.have_existed and not self.shut.exists():
            with suppress(OSError):
                self.shut.touch()

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """The lock goes with its process, so `kill -9` leaves nothing to clear by hand."""
        try:
            for folder in (self.path, self.redis, self.run):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = (self.run / "owner").open("a+")
        except OSError as error:
            raise click.ClickException(
                f"The data folder {self.path} cannot be used: {error.strerror}. Choose another with --data."
            ) from None
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.seek(0)
                raise FolderInUse(
                    f"The data folder {self.path} is already in use by another Majorant (process {lock.read()}). "
                    "Stop that one, or choose another folder with --data."
                ) from None
            lock.truncate(0)
            lock.write(str(os.getpid()))
            lock.flush()
            end_leftovers(self.run)
            yield
