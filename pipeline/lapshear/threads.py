"""How many threads a calculation may use."""

import os
from collections.abc import Callable

# How many of lapshear's processes are calculating at this moment, this one included.
_busy_processes: Callable[[], int] = lambda: 1  # noqa: E731


def usable_cores() -> int:
    """Fewer than the machine has, where `taskset` or a batch system has set an affinity."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share_cores(busy_processes: Callable[[], int]) -> None:
    """A stage's worker calls this, so that all workers together start one thread for each core."""
    global _busy_processes
    _busy_processes = busy_processes


def thread_count() -> int:
    """This process's share of the cores. Ask for each new pool: it grows as other workers end."""
    return max(1, usable_cores() // max(1, _busy_processes()))
