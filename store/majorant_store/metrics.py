"""The service's counters and histograms. Every label comes from a short, fixed list."""

from typing import NamedTuple

QUICK = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0)
SLOW = (0.05, 0.25, 1.0, 2.5, 5.0, 7.5, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0)


class Metric(NamedTuple):
    name: str
    help: str
    labels: tuple[str, ...] = ()
    buckets: tuple[float, ...] = ()  # a counter has none
    known: tuple[str, ...] = ()  # values of its one label that are shown from 0, so that the first one is a rise


REQUESTS = Metric("majorant_http_requests", "HTTP requests answered.", ("route", "method", "status"))
REQUEST_SECONDS = Metric(
    "majorant_http_request_duration_seconds", "Time to answer an HTTP request.", ("route", "method"), QUICK
)
# These two can be had from the requests, but Prometheus sees no rise in a series that begins at 1.
REFUSED_WRITES = Metric(
    "majorant_refused_writes", "Writes that the service could not take.", ("status",), known=("429", "503")
)
SERVER_ERRORS = Metric("majorant_server_errors", "Requests answered with a 5xx.", ("status",), known=("500", "503"))
FIRST_SCHEDULE = Metric(
    "majorant_first_schedule_seconds", "Time from a write to the first schedule that reflects it.", buckets=QUICK
)
FINAL_SCHEDULE = Metric(
    "majorant_final_schedule_seconds", "Time from a revision's last write to its final schedule.", buckets=SLOW
)
JOBS = Metric("majorant_jobs", "Writes decided.", ("outcome",), known=("done", "rejected", "set_aside"))
WHAT_IFS = Metric("majorant_what_ifs", "What-ifs decided.", ("outcome",), known=("done", "rejected", "set_aside"))
SEARCHES = Metric(
    "majorant_searches", "Turns of the search ended.", ("outcome",), known=("final", "yielded", "abandoned")
)
LAPSED_LEASES = Metric("majorant_lapsed_leases", "Work taken over from a process that died or froze.")
VALIDATION_FAILURES = Metric("majorant_validation_failures", "Writes at fault, by each problem's code.", ("code",))
VERIFIER_FAILURES = Metric("majorant_verifier_failures", "Schedules that the verifier refused. Each is a bug.")
WEBHOOK_DELIVERIES = Metric(
    "majorant_webhook_deliveries", "Attempts to deliver a webhook.", ("outcome",), known=("delivered", "failed")
)

ALL = (
    REQUESTS,
    REQUEST_SECONDS,
    REFUSED_WRITES,
    SERVER_ERRORS,
    FIRST_SCHEDULE,
    FINAL_SCHEDULE,
    JOBS,
    WHAT_IFS,
    SEARCHES,
    LAPSED_LEASES,
    VALIDATION_FAILURES,
    VERIFIER_FAILURES,
    WEBHOOK_DELIVERIES,
)
