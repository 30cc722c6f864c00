"""Output: results on standard output, everything else on standard error. Text is never markup."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from lapshear.errors import Problem
from lapshear.notation.words import printable
from lapshear.report.table import Table
from lapshear.wording import SI, Units

_MOST_MESSAGES = 200
_spinners: list[Any] = []


def examples(*commands: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  {command}" for command in commands)


def say(text: str = "") -> None:
    print(printable(text))


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _tell_all(lines: list[str]) -> None:
    for line in lines[:_MOST_MESSAGES]:
        tell(" ".join(line.splitlines()))
    if len(lines) > _MOST_MESSAGES:
        tell(f"... and {len(lines) - _MOST_MESSAGES} more.")


def warn(problems: Iterable[Problem], notes: bool = False, units: Units = SI) -> None:
    shown = [one for one in problems if notes or one.severity != "note"]
    _tell_all([f"{one.severity}: {one.text(units)}" for one in shown])


def fail(messages: list[str]) -> NoReturn:
    _tell_all([f"error: {message}" for message in messages])
    sys.exit(1)


def say_json(value: Any) -> None:
    from lapshear.stages.store import plain

    print(json.dumps(plain(value), indent=1, allow_nan=False))


def say_table(table: Table, wrap: bool = False) -> None:
    """Never cuts a cell short: unless it may `wrap`, a table wider than the terminal runs on."""
    import rich.box
    import rich.table
    from rich.console import Console
    from rich.text import Text

    if not table.rows:
        return
    drawn = rich.table.Table(
        box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for column in table.columns:
        header = f"{column.name}\n{column.unit}" if column.unit else column.name
        drawn.add_column(Text(printable(header)), justify="right" if column.numeric else "left")
    for row in table.rows:
        drawn.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if wrap else 400).print(drawn)


def progress(items: Sequence, label: str) -> Iterator:
    """Counts the items beside the spinner, within `working`."""
    for done, item in enumerate(items):
        if _spinners:
            _spinners[-1].update(f"{label}: {done} of {len(items)} done")
        yield item
    if _spinners:
        _spinners[-1].update(f"{label}: done. Finishing")


@contextmanager
def working(label: str) -> Iterator[None]:
    """A spinner on a terminal; nothing in a pipe or a log."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(label) as spinner:
        _spinners.append(spinner)
        try:
            yield
        finally:
            _spinners.pop()
