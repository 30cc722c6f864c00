"""What a stage is working on: one line that a terminal redraws, or a line now and then in a log."""

import shutil
import sys
import time

from lapshear.notation.words import printable

_LOG_SECONDS = 20


class StageProgress:
    def __init__(self, stage: str) -> None:
        self.stage = stage
        self.start = self.logged = time.monotonic()
        self.width = 0

    def show(self, finished: int, total: int, names: list[str]) -> None:
        now = time.monotonic()
        line = f"{self.stage}: {finished} of {total} after {now - self.start:.0f} s"
        line = printable(f"{line}, working on {', '.join(names)}")
        if sys.stderr.isatty():
            self._draw(line[: shutil.get_terminal_size().columns - 1])
        elif now - self.logged >= _LOG_SECONDS:
            self.logged = now
            print(line, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(line.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(line)
