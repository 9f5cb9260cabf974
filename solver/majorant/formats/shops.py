"""The benchmark formats that are nothing but numbers: job shop, open shop, flexible job shop and Patterson's."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from majorant import limits
from majorant.formats.options import flag
from majorant.formats.psplib import Job, project
from majorant.formats.source import Document, Source, check_count, refusal, shortened

LONGEST_NUMBER = 18


class Row(NamedTuple):
    line: int
    numbers: list[int]


class Numbers(NamedTuple):
    jobs: int
    machines: int
    rows: list[Row]


class _Misfit(Exception):
    """The numbers do not fit one format. `progress` is the line up to which they did."""

    def __init__(self, line: int, cause: str, progress: int | None = None) -> None:
        super().__init__(f"line {line}: {cause}")
        self.progress = line if progress is None else progress


def read_numbers(text: str, input_format: str | None) -> Source:
    numbers = _numbers(text)
    readings: dict[str, Source] = {}
    misfits: dict[str, _Misfit] = {}
    for name in [input_format] if input_format else _candidates(numbers):
        try:
            readings[name] = FORMATS[name].read(numbers)
        except _Misfit as misfit:
            misfits[name] = misfit
    if len(readings) > 1:
        first, *_ = readings
        titles = " or ".join(f"{FORMATS[name].title} ({name})" for name in readings)
        raise refusal(f"These numbers could be {titles}. Say which, as in {flag('input_format', first)}.", "ambiguous")
    if not readings:
        nearest = max(misfits, key=lambda name: misfits[name].progress)
        raise refusal(f"{misfits[nearest]}. The file was read as {FORMATS[nearest].title}.")
    return next(iter(readings.values()))


def _numbers(text: str) -> Numbers:
    lines = ((line, content.partition("#")[0].split()) for line, content in enumerate(text.split("\n"), 1))
    rows: list[Row] = []
    count = 0
    for line, words in lines:
        if not words:
            continue
        check_count(count := count + len(words), "numbers", 4 * limits.LINKS)
        # A third number in the heading is a mean that says nothing new.
        rows.append(Row(line, _integers(line, words if rows else words[:2])))
    if not rows or len(rows[0].numbers) < 2 or rows[0].numbers[0] < 1 or rows[0].numbers[1] < 0:
        raise refusal("The first line must give the number of jobs and the number of machines.")
    jobs, machines = rows[0].numbers
    check_count(jobs)
    check_count(machines, "machines", limits.RESOURCES)
    if len(rows) == 1:
        raise refusal(f"line {rows[0].line}: {jobs:,} jobs are announced, but none follows. The file is cut off.")
    return Numbers(jobs, machines, rows[1:])


def _integers(line: int, words: list[str]) -> list[int]:
    for word in words:
        if len(word) > LONGEST_NUMBER or not word.removeprefix("-").isdecimal():
            raise refusal(f'line {line}: "{shortened(word)}" is not a whole number, as this format needs.')
    return list(map(int, words))


def _candidates(numbers: Numbers) -> Iterable[str]:
    return ["jobshop"] if all(_visits_each_machine(row, numbers.machines) for row in numbers.rows) else FORMATS


def _visits_each_machine(row: Row, machines: int) -> bool:
    return len(row.numbers) == 2 * machines and len(set(row.numbers[::2])) == machines


def _job_rows(numbers: Numbers) -> Iterator[tuple[int, Row]]:
    yield from enumerate(numbers.rows[: numbers.jobs], 1)
    if len(numbers.rows) > numbers.jobs:
        raise _Misfit(numbers.rows[numbers.jobs].line, f"the first line announces only {numbers.jobs:,} jobs")
    if len(numbers.rows) < numbers.jobs:
        cause = f"the file is cut off after {len(numbers.rows):,} of its {numbers.jobs:,} jobs"
        raise _Misfit(numbers.rows[-1].line, cause)


class _Shop:
    """Operations, named `j3-2` for the third job's second, on machines named as the file numbers them."""

    def __init__(self) -> None:
        self.activities: list[Document] = []
        self.places: dict[int, str] = {}

    def add(self, row: Row, job: int, step: int, duration: int, uses: list[object], *, chained: bool = True) -> None:
        if duration < 0:
            raise _Misfit(row.line, f"the duration {duration} is negative")
        check_count(len(self.activities) + 1)
        activity = {"id": f"j{job}-{step}", "duration": duration, "uses": uses}
        if chained and step > 1:
            activity["after"] = [f"j{job}-{step - 1}"]
        self.places[len(self.activities)] = f"line {row.line}"
        self.activities.append(activity)

    def source(self) -> Source:
        return Source({"activities": self.activities}, self.places)


def _job_shop(numbers: Numbers) -> Source:
    shop = _Shop()
    first = 0 if any(0 in row.numbers[::2] for row in numbers.rows) else 1
    for job, row in _job_rows(numbers):
        pairs = row.numbers[:-2] if row.numbers[-2:] == [-1, -1] else row.numbers
        if len(pairs) % 2:
            raise _Misfit(row.line, "a machine has no duration after it. The line is cut off or lacks a number")
        for step, (machine, duration) in enumerate(zip(pairs[::2], pairs[1::2], strict=True), 1):
            if not first <= machine < first + numbers.machines:
                raise _Misfit(row.line, f"there is no machine {machine} among the {numbers.machines:,} announced")
            shop.add(row, job, step, duration, [f"m{machine}"])
    *others, last = numbers.rows
    is_classic = len(others) > 3 and all(_visits_each_machine(row, numbers.machines) for row in others)
    if is_classic and len(last.numbers) < 2 * numbers.machines:
        raise _Misfit(last.line, "the last job visits fewer machines than all the others. The file is cut off")
    return shop.source()


def _open_shop(numbers: Numbers) -> Source:
    shop = _Shop()
    for job, row in _job_rows(numbers):
        if len(row.numbers) != numbers.machines:
            raise _Misfit(row.line, f"there are {len(row.numbers):,} durations for {numbers.machines:,} machines")
        for machine, duration in enumerate(row.numbers, 1):
            shop.add(row, job, machine, duration, [f"j{job}", f"m{machine}"], chained=False)
    return shop.source()


def _flexible(numbers: Numbers) -> Source:
    shop = _Shop()
    for job, row in _job_rows(numbers):
        at = 1
        for step in range(1, row.numbers[0] + 1):
            count = row.numbers[at] if at < len(row.numbers) else 0
            pairs = row.numbers[at + 1 : at + 1 + 2 * count]
            if count < 1 or len(pairs) < 2 * count:
                raise _Misfit(row.line, f"operation {step} of {row.numbers[0]} is missing or cut off")
            if not all(0 <= machine <= numbers.machines for machine in pairs[::2]):
                raise _Misfit(row.line, f"operation {step} names a machine beyond the {numbers.machines:,} announced")
            choices = {f"m{machine}": duration for machine, duration in zip(pairs[::2], pairs[1::2], strict=True)}
            shop.add(row, job, step, min(choices.values()), [{"one_of": choices}] if count > 1 else [*choices])
            at += 1 + 2 * count
        if at != len(row.numbers) or at == 1:
            raise _Misfit(row.line, f"the line does not hold the {row.numbers[0]} operations that it announces")
    return shop.source()


def _patterson(numbers: Numbers) -> Source:
    """Capacities, then for each job its duration, demands and successors, which may run over several lines."""
    kinds = numbers.machines
    capacities, rows = (numbers.rows[0].numbers, iter(numbers.rows[1:])) if kinds else ([], iter(numbers.rows))
    if len(capacities) != kinds:
        raise _Misfit(numbers.rows[0].line, f"there are {len(capacities)} capacities for {kinds} resources")
    jobs: list[Job] = []
    for row in rows:
        record = list(row.numbers)
        if len(record) < kinds + 2 or len(jobs) == numbers.jobs:
            # A row of capacities looks like any other row, so it alone is no progress.
            cause = "this is not one of the announced jobs, with its duration, demands and successors"
            raise _Misfit(row.line, cause, None if jobs else 0)
        while len(record) < kinds + 2 + record[kinds + 1] and (more := next(rows, None)):
            record += more.numbers
        successors = record[kinds + 2 :]
        if len(successors) != record[kinds + 1] or not all(1 <= other <= numbers.jobs for other in successors):
            raise _Misfit(row.line, "the successors do not match their count, or are not among the jobs")
        jobs.append(Job(row.line, record[0], record[1 : kinds + 1], successors))
    if len(jobs) < numbers.jobs:
        raise _Misfit(numbers.rows[-1].line, f"the file is cut off after {len(jobs):,} of its {numbers.jobs:,} jobs")
    return project(capacities, jobs)


class Format(NamedTuple):
    title: str
    read: Callable[[Numbers], Source]


FORMATS = {
    "jobshop": Format("a job shop", _job_shop),
    "openshop": Format("an open shop", _open_shop),
    "fjs": Format("a flexible job shop", _flexible),
    "rcp": Format("a project in Patterson's format", _patterson),
}
