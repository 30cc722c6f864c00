"""Warnings and notes about specimens and their grouping."""

from lapshear.wording import Words
from lapshear.wording.grammar import count


def _numbered(name: str, number: int) -> str:
    return name if number == 1 else f"{name} ({number})"


def _grouped(series: int, factors: tuple[str, ...], levels: int) -> str:
    by = f" by {', '.join(factors)}" if factors else ""
    return (
        f"Grouped into {series} series{by}, and into {count(levels, 'level')} by nominal overlap "
        "and width"
    )


def _counted_as_zero(specimens: int, names: tuple[str, ...]) -> str:
    listed = ", ".join(names) + (", …" if specimens > len(names) else "")
    return f"{count(specimens, 'specimen')} fell apart, counted with a force of zero: {listed}"


SENTENCES: dict[str, Words] = {
    # Names of series. In SI these words are the series' identifiers, so they must not change.
    "series-name": lambda parts, number: _numbered(" / ".join(parts), number),
    "series-as-said": lambda parts, number: _numbered(", ".join(parts), number),
    "condition-not-given": "{name} not given",
    "series-dimension": "{name} {size:g}",
    # Grouping
    "grouped-into-series": _grouped,
    "decimal-mark-guessed": (
        "nothing tells the decimal mark in '{column}', and this number is read as {number:g}"
    ),
    "pooled-column-matters": (
        "the strength depends on {column} (by up to {spread_pct:.0f} %, {p:p-value}), but its "
        "values are pooled"
    ),
    "own-column": "'{name}'",
    "start-of-specimen-name": "the start of the specimen's name",
    # Single rows
    "counted-as-zero": _counted_as_zero,
    "force-far-off-series": "force is over {times} times off the rest of its series",
    "in-more-rows": "{message}, here and in {rows} more rows",
}
