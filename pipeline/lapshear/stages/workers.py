"""Runs jobs in worker processes, so that none can take the others down and all stop at once.

The standard pools cannot: one killed worker breaks them, and they wait for jobs that have begun.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import TypeVar

T = TypeVar("T")
_TICK_SECONDS = 0.5
_MOST_WORKERS = 32


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve(job: Callable[[str], object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        while True:
            pipe.send(job(pipe.recv()))
    except (EOFError, OSError):
        return


class _Worker:
    def __init__(self, job: Callable[[str], object]) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(job, theirs))
        self.process.start()
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def run_each(
    job: Callable[[str], T], names: Sequence[str], tick: Callable[[list[str]], None]
) -> Generator[tuple[str, T | None], None, None]:
    """Each name with its result as soon as that is ready, or with None if its worker died.

    `tick` gets the names in hand, at least twice a second. Closing the iterator ends the workers.
    """
    waiting, most = list(reversed(names)), min(_cores(), _MOST_WORKERS)
    idle: list[_Worker] = []
    busy: dict[_Worker, str] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < most:
                worker = idle.pop() if idle else _Worker(job)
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
