"""The times of work that has begun, which no schedule may change."""

from collections import defaultdict
from typing import NamedTuple

from majorant.facts import state_of
from majorant.plan import Micros, Report
from majorant.scheduling.network import Network, Way


class Actual(NamedTuple):
    start: Micros
    finish: Micros
    running: bool
    overruns: bool = False  # it should have ended by now


def find_actuals(network: Network) -> dict[int, Actual]:
    actuals, unstarted = {}, []
    for node, report in network.begun.items():
        start = report.presumed_start if report.started is None else report.started
        if state_of(report) == "started":
            assert start is not None
            expected = _expected_finish(network.ways[node][0], report, start)
            actuals[node] = Actual(start, max(expected, network.now, start), True, expected < network.now)
        else:
            assert report.finished is not None
            actuals[node] = Actual(
                report.finished if start is None else min(start, report.finished), report.finished, False
            )
            if start is None:
                unstarted.append(node)
    if unstarted:
        _infer_starts(network, actuals, set(unstarted))
    return actuals


def _expected_finish(way: Way, report: Report, start: Micros) -> Micros:
    since, work = start, way.duration
    if progress := report.progress:
        since = max(start, progress.at, progress.at if progress.resumes is None else progress.resumes)
        work = progress.remaining
    if way.timeline is None or not work:
        return since + work
    return way.timeline.closing(way.timeline.worked(since) + work)


def _infer_starts(network: Network, actuals: dict[int, Actual], unstarted: set[int]) -> None:
    """Its duration before its finish, but after what finished before it on its links and contours.

    This depends on the facts alone, so it is the same whatever order they came in.
    """
    free_since: dict[int, Micros] = defaultdict(int)
    for node in sorted(actuals, key=lambda node: (actuals[node].finish, node)):
        way, finish = network.ways[node][0], actuals[node].finish
        contours = [resource for resource, _ in way.uses if network.capacity[resource] == 1]
        if node in unstarted:
            timeline = way.timeline
            bounds = [
                timeline.opening(timeline.worked(finish) - way.duration) if timeline else finish - way.duration,
                0,
            ]
            bounds += [free_since[resource] for resource in contours]
            bounds += [
                tie.after(source.finish if tie.from_finish else source.start)
                for tie in network.incoming[node]
                if not tie.to_finish and (source := actuals.get(tie.source)) and source.finish <= finish
            ]
            actuals[node] = Actual(min(max(bounds), finish), finish, False)
        for resource in contours:
            free_since[resource] = finish
