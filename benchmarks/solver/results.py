"""Finished runs, kept as lines of JSON so that a benchmark can be resumed and reported on later."""

from pathlib import Path

import msgspec


class Run(msgspec.Struct, frozen=True):
    solver: str
    file: str
    limit: float
    seconds: float
    trace: list[tuple[float, int]]  # (seconds, finish) at each improvement; the last is the verified result
    proved: bool = False
    ignores_limit: bool = False  # it would have gone the same way under any limit, so it stands for shorter runs
    version: int = 1

    def finish_by(self, seconds: float) -> int | None:
        return min((finish for at, finish in self.trace if at <= seconds or seconds >= self.limit), default=None)


class Results:
    def __init__(self, path: Path | None) -> None:
        self.path = path
        lines = path.read_bytes() if path and path.exists() else b""
        self.runs = msgspec.json.Decoder(Run).decode_lines(lines)

    def add(self, run: Run) -> None:
        self.runs.append(run)
        if self.path:
            with self.path.open("ab") as file:
                file.write(msgspec.json.encode(run) + b"\n")

    def find(self, solver: str, file: str, limit: float) -> Run | None:
        for run in reversed(self.runs):
            stands_for_it = run.limit == limit or (run.ignores_limit and (run.limit > limit or run.proved))
            if (run.solver, run.file) == (solver, file) and stands_for_it:
                return run
        return None
