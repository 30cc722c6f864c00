"""What the user is waiting for, on standard error."""

import shutil
import sys
import time

from lapshear.notation.words import printable

_LOG_SECONDS = 20


def announce_compilation(is_kept: bool) -> None:
    line = "note: compiling the cohesive solver, which takes 10 to 20 seconds."
    if is_kept:
        line += " Later runs start at once."
    else:
        line += " No cache folder can be used, so each run does: set NUMBA_CACHE_DIR to one."
    if sys.stderr.isatty():  # A stage's line may stand there.
        line = line.ljust(shutil.get_terminal_size().columns - 1)
    print(line, file=sys.stderr, flush=True)


class StageProgress:
    """One line that a terminal redraws, or a line now and then in a log."""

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
