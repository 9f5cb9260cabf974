"""What a person sees while the search runs, and how they stop it."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from shutil import get_terminal_size
from threading import Event, Lock, Thread
from time import monotonic
from types import FrameType

import click

from majorant.model.schedule import Time
from majorant_cli.readable import show_time

REDRAW_SECONDS = 0.25


class Progress(logging.Handler):
    """One line on standard error, redrawn in place on a terminal. As a handler, it hears of compilation."""

    def __init__(self) -> None:
        super().__init__()
        self.interrupted = False
        self._began = monotonic()
        self._best: tuple[Time, Time] | None = None
        self._noted: set[str] = set()
        self._drawn = 0
        self._drawing = Lock()

    def improved(self, finish: Time, lower_bound: Time) -> None:
        self._best = (finish, lower_bound)

    def emit(self, record: logging.LogRecord) -> None:
        if (note := record.getMessage()) not in self._noted:
            self._noted.add(note)
            self.draw("")
            click.echo(f"{note}. This does not count against the time limit.", err=True)

    def interrupt(self, number: int, frame: FrameType | None) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True

    def redraw_until(self, done: Event) -> None:
        while not done.wait(REDRAW_SECONDS):
            best = "  finish {}, lower bound {}".format(*map(show_time, self._best)) if self._best else ""
            hint = "stopping: Ctrl-C again quits" if self.interrupted else "Ctrl-C keeps the best so far"
            self.draw(f"{monotonic() - self._began:.1f} s{best}  ({hint})")
        self.draw("")

    def draw(self, line: str) -> None:
        line = line[: get_terminal_size().columns - 1]
        with self._drawing:
            if line or self._drawn:
                # The extra spaces cover the terminal's own echo of Ctrl-C.
                click.echo(f"\r{line.ljust(self._drawn + 2)}\r{line}", nl=False, err=True)
            self._drawn = len(line)


@contextmanager
def watched() -> Iterator[Progress]:
    """Inside, the first Ctrl-C only sets `interrupted`."""
    progress, done = Progress(), Event()
    compiling = logging.getLogger("majorant.compiling")
    compiling.setLevel(logging.INFO)
    compiling.addHandler(progress)
    former = signal.signal(signal.SIGINT, progress.interrupt)
    drawer = Thread(target=progress.redraw_until, args=(done,), daemon=True)
    if sys.stderr.isatty():
        drawer.start()
    try:
        yield progress
    finally:
        done.set()
        if drawer.ident:
            drawer.join()
        signal.signal(signal.SIGINT, former)
        compiling.removeHandler(progress)
