"""The `dvc repro` or `dvc exp run` that is running this stage.

DVC tells a stage nothing of its options. But it notes its process and its command line beside each
output that it locks, in its internal file .dvc/tmp/rwlock.
"""

import json
import os
from argparse import Namespace
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from functools import cached_property
from io import StringIO
from pathlib import Path

from lapshear.stages.dvcignore import folders_up_to_dvc_root


@dataclass(frozen=True)
class DvcCommand:
    """`arguments` are those after `dvc`. Without a `pid`, nothing is known of the command."""

    pid: int | None = None
    arguments: tuple[str, ...] = ()

    @property
    def forces(self) -> bool:
        """With --force-downstream DVC forces every stage, since the first step always changes."""
        if not any(argument.startswith("-") for argument in self.arguments):
            return False  # A plain `dvc repro` need not wait for DVC's parser.
        options = self._options
        return options is not None and (options.force or options.force_downstream)

    def ends_at(self, stage: str) -> bool:
        """As in `dvc repro fit` or `dvc repro dvc.yaml:fit`."""
        options = self._options
        if options is None or options.downstream or options.pipeline or options.all_pipelines:
            return False
        return any(target.rpartition(":")[2] == stage for target in options.targets)

    def has_ended(self) -> bool:
        """DVC passes no signal on, so a stage has to notice by itself that DVC was ended."""
        import psutil

        if self.pid is None:
            return False
        try:
            return psutil.Process(self.pid).status() == psutil.STATUS_ZOMBIE
        except psutil.Error as error:
            return isinstance(error, psutil.NoSuchProcess)

    @cached_property
    def _options(self) -> Namespace | None:
        """By DVC's own parser, which knows `-fk` and `--force-d`, and takes half a second to load.

        None for other commands, such as a script that calls DVC from Python.
        """
        if not {"repro", "run"} & set(self.arguments):
            return None
        # The parser prints DVC's help for a command line that it does not know.
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            from dvc.cli import DvcParserError
            from dvc.cli.parser import get_main_parser

            try:
                options, _ = get_main_parser().parse_known_args(self.arguments)
            except (DvcParserError, SystemExit):
                return None
        return options if hasattr(options, "force_downstream") else None


def running_command(project: Path, output: Path) -> DvcCommand | None:
    """The command that has locked a stage's `output`. None unless DVC runs this process."""
    if "DVC_STAGE" not in os.environ:
        return None
    rwlock = folders_up_to_dvc_root(project)[-1] / ".dvc" / "tmp" / "rwlock"
    with suppress(OSError, ValueError, KeyError):
        for path, lock in json.loads(rwlock.read_bytes())["write"].items():
            if Path(path).resolve() == output.resolve():
                return DvcCommand(lock["pid"], _arguments(lock["pid"], lock["cmd"]))
    return DvcCommand()


def _arguments(pid: int, command_line: str) -> tuple[str, ...]:
    """DVC's note has lost the quotes, as of `-m "try -f"`. The process still has the arguments."""
    import psutil

    with suppress(psutil.Error):
        words = psutil.Process(pid).cmdline()
        # Before them stand Python, its options and DVC's path.
        for start in range(1, len(words)):
            if command_line.endswith(" " + " ".join(words[start:])):
                return tuple(words[start:])
    words = command_line.split()
    for start, word in enumerate(words):
        if word in ("repro", "exp", "experiments"):
            return tuple(words[start:])
    return ()
