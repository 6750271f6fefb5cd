"""How many cores this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")


def allowed() -> int:
    """Those that it may run on, or fewer if a container or a service limits its CPU time."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return max(1, min([cores, *map(math.ceil, _quotas())]))


def _quotas() -> list[float]:
    """In cores: the limit of each Linux control group that holds this process."""
    quotas = []
    for folder in _own_groups():
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:  # versions 2 and 1
            with suppress(OSError, ValueError):  # no limit is "max", or -1
                text = " ".join((folder / name).read_text() for name in names)
                time, period = map(int, text.split())
                if time > 0 and period > 0:
                    quotas.append(time / period)
    return quotas


def _own_groups() -> list[Path]:
    """With their ancestors. Within a container, the root is the container's group."""
    folders = []
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = Path(path.lstrip("/"))
                folders += [_CGROUPS / controllers / each for each in (group, *group.parents)]
    return folders
