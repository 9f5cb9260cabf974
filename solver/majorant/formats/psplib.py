"""The single-mode projects of PSPLIB (.sm)."""

import re
from typing import NamedTuple

from majorant.formats.source import Document, Source, check_count, refusal

NUMBERS = re.compile(r"\s*+(?:\d{1,18}+\s*+)++")


class Job(NamedTuple):
    line: int
    duration: int
    demands: list[int]
    successors: list[int]  # numbered from 1


def project(capacities: list[int], jobs: list[Job]) -> Source:
    """Activities named by their numbers, on resources `R1`, `R2` and so on."""
    activities: list[Document] = [
        {
            "id": str(number),
            "duration": job.duration,
            "after": [],
            "uses": [{"resource": f"R{kind}", "amount": need} for kind, need in enumerate(job.demands, 1) if need],
        }
        for number, job in enumerate(jobs, 1)
    ]
    for number, job in enumerate(jobs, 1):
        for successor in job.successors:
            activities[successor - 1]["after"].append({"activity": str(number)})
    resources = [{"id": f"R{kind}", "capacity": capacity} for kind, capacity in enumerate(capacities, 1) if capacity]
    places = {index: f"line {job.line}" for index, job in enumerate(jobs)}
    return Source({"activities": activities, "resources": resources}, places)


def read_single_mode(text: str) -> Source:
    links = _section(text, "PRECEDENCE RELATIONS")
    requests = _section(text, "REQUESTS/DURATIONS")
    _, capacities = _section(text, "RESOURCEAVAILABILITIES")[0]
    check_count(len(links))
    if re.search(r"(nonrenewable|doubly constrained)\s*:\s*[1-9]", text) or len(requests) > len(links):
        raise refusal("This project has several modes or resources that are used up. Majorant reads single-mode files.")
    if len(requests) < len(links):
        raise refusal(f"Only {len(requests):,} of the {len(links):,} jobs have a duration. The file is damaged.")
    jobs = []
    for number, ((line, link), (request_line, request)) in enumerate(zip(links, requests, strict=True), 1):
        successors = link[3:]
        if link[:3] != [number, 1, len(successors)] or not all(1 <= other <= len(links) for other in successors):
            raise refusal(f"line {line}: expected job {number}, one mode, a count and that many of the other jobs.")
        if request[:2] != [number, 1] or len(request) != 3 + len(capacities):
            raise refusal(f"line {request_line}: expected job {number}, its mode, duration and each of its demands.")
        jobs.append(Job(request_line, request[2], request[3:], successors))
    return project(capacities, jobs)


def _section(text: str, title: str) -> list[tuple[int, list[int]]]:
    """The rows of numbers between a title and the next rule of stars, with their lines."""
    before, _, after = text.partition(title)
    lines = enumerate(after.partition("***")[0].split("\n"), before.count("\n") + 1)
    rows = [(line, list(map(int, content.split()))) for line, content in lines if NUMBERS.fullmatch(content)]
    if not rows:
        raise refusal(f"The section {title} is missing or empty. The file is cut off or damaged.")
    return rows
