"""The backups that `serve` keeps. Each is made by a process of its own, which gives its memory back."""

import logging
import os
import sys
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import click

from majorant.errors import MajorantError
from majorant_cli.hosting.children import Child
from majorant_store.logs import configure_logging
from majorant_store.settings import Settings
from majorant_store.store import Store

log = logging.getLogger("majorant_cli.backups")

COMMAND = [sys.executable, "-P", "-m", "majorant_cli.hosting.rotation"]
NAME = "majorant-%Y%m%dT%H%M%SZ.jsonl.gz"
NAMES = "majorant-????????T??????Z.jsonl.gz"
LOOK_SECONDS = 600.0  # between looks at whether one is due, and so between attempts
NICENESS = 10


class Rotation:
    def __init__(self, settings: Settings, run: Path) -> None:
        self._settings, self._run = settings, run
        self._folder = Path(settings.backups)
        self._child: Child | None = None
        self._next_look = 0.0
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            message = f"The folder for backups, {self._folder}, cannot be made: {error.strerror}. Check --backups."
            raise click.ClickException(message) from None

    def start_if_due(self) -> None:
        """Call it often. It goes by the files, so a restart neither skips a backup nor adds one."""
        if time.monotonic() < self._next_look or (self._child and self._child.is_running):
            return
        interval = self._settings.backup_hours * 3_600
        self._next_look = time.monotonic() + min(LOOK_SECONDS, interval / 10)
        try:
            if not any(0 <= time.time() - file.stat().st_mtime < interval for file in self._folder.glob(NAMES)):
                self._child = Child("backup", COMMAND, self._run, self._settings.to_environment())
        except OSError as error:
            log.error("backup failed", extra={"cause": str(error)})

    def close(self) -> None:
        Child.stop([self._child] if self._child else [])


def rotate(store: Store) -> None:
    """Old backups go only once a new one is whole, and never for one without plans."""
    if not store.plans.ids():
        return
    folder = Path(store.settings.backups)
    for unfinished in folder.glob(f".{NAMES}.*"):
        unfinished.unlink()
    older, newest = sorted(folder.glob(NAMES), reverse=True), folder / datetime.now(UTC).strftime(NAME)
    log.info("backup saved", extra={"plans": store.backups.save(newest), "file": str(newest)})
    for file in [file for file in older if file != newest][store.settings.kept_backups - 1 :]:
        file.unlink()


def main() -> None:
    settings = Settings.from_environment()
    configure_logging(settings)
    os.nice(NICENESS)
    try:
        with closing(Store(settings)) as store:
            rotate(store)
    except (MajorantError, OSError) as error:
        log.error("backup failed", extra={"cause": str(error)})


if __name__ == "__main__":
    main()
