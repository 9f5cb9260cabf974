"""How many threads are worth starting."""

import math
import os
from collections.abc import Iterator
from pathlib import Path


def usable_cpus(root: Path = Path("/")) -> int:
    """The CPUs that this process may really use: its affinity, cut down to its container's quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = (_quota(group) for group in _control_groups(root))
    return min([allowed, *(math.ceil(quota) for quota in quotas if quota > 0)])


def _control_groups(root: Path) -> Iterator[Path]:
    """The folders of this process's CPU control group and of all above it, each of which may set a quota."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            path = Path(group.lstrip("/"))
            yield from (root / "sys/fs/cgroup" / controllers / folder for folder in (path, *path.parents))


def _quota(group: Path) -> float:
    """In CPUs, from either version of control groups. Not positive where there is none."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = " ".join((group / file).read_text() for file in files).split()
            return int(quota) / int(period)
        except (OSError, ValueError):
            continue
    return 0
