"""Runs jobs in worker processes, so that none can take the others down and all stop at once.

The standard pools cannot: one killed worker breaks them, and they wait for jobs that have begun.
The workers share the cores, and the first that needs the cohesive solver compiles it for all.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import Connection, wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from lapshear import compilation, threads

T = TypeVar("T")
_TICK_SECONDS = 0.5
_MOST_WORKERS = 32


def run_each(
    job: Callable[[str], T], names: Sequence[str], tick: Callable[[list[str]], None]
) -> Generator[tuple[str, T | None], None, None]:
    """Each name with its result as soon as that is ready, or with None if its worker died.

    `tick` gets the names in hand, at least twice a second. Closing the iterator ends the workers.
    """
    if not names:
        return
    most_workers = min(threads.usable_cores(), _MOST_WORKERS)
    waiting = list(reversed(names))
    idle: list[_Worker] = []
    busy: dict[_Worker, str] = {}
    with _shared_by_workers() as shared:
        try:
            while waiting or busy:
                shared.busy_workers.value = min(len(waiting) + len(busy), most_workers)
                while waiting and len(busy) < most_workers:
                    worker = idle.pop() if idle else _Worker(job, shared)
                    busy[worker] = waiting.pop()
                    with suppress(OSError):  # If it has died, `recv` finds that below.
                        worker.pipe.send(busy[worker])
                tick(list(busy.values()))
                ready = wait([worker.pipe for worker in busy], _TICK_SECONDS)
                for worker in [worker for worker in busy if worker.pipe in ready]:
                    try:
                        result = worker.pipe.recv()
                        idle.append(worker)
                    except (EOFError, OSError):
                        result = None
                        worker.stop()
                    yield busy.pop(worker), result
        finally:
            for worker in {*idle, *busy}:
                worker.stop()


@dataclass(frozen=True)
class _Shared:
    """It is handed to each worker, since one that is spawned inherits nothing."""

    busy_workers: Any  # a number in shared memory
    hooks: compilation.Hooks


@contextmanager
def _shared_by_workers() -> Iterator[_Shared]:
    with TemporaryDirectory(prefix="lapshear-", ignore_cleanup_errors=True) as folder:
        take_turn = partial(_first_alone, Path(folder))
        hooks = replace(compilation.hooks, take_turn=take_turn, temporary_cache=folder)
        yield _Shared(multiprocessing.RawValue("i"), hooks)


@contextmanager
def _first_alone(folder: Path) -> Iterator[None]:
    """The first worker to enter runs the block alone. The others wait, then run it side by side.

    The lock is a file's, because the system releases that when its holder is killed.
    """
    from filelock import FileLock

    passed = folder / "first-has-passed"
    with FileLock(folder / "lock"):
        if not passed.exists():
            yield
            passed.touch()
            return
    yield


class _Worker:
    def __init__(self, job: Callable[[str], object], shared: _Shared) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(job, theirs, shared))
        self.process.start()
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(job: Callable[[str], object], pipe: Connection, shared: _Shared) -> None:
    """A worker's whole life. Ctrl-C is left to the parent, which ends its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    threads.share_cores(lambda: shared.busy_workers.value)
    compilation.hooks = shared.hooks
    with suppress(EOFError, OSError):
        while True:
            pipe.send(job(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
