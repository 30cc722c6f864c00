"""Warnings and notes about specimens and their grouping."""

from lapshear.wording import Words


def _series_name(parts: tuple[str, ...], number: int) -> str:
    name = " / ".join(parts)
    return name if number == 1 else f"{name} ({number})"


SENTENCES: dict[str, Words] = {
    # Names of series. In SI these words are the series' identifiers, so they must not change.
    "series-name": _series_name,
    "series-dimension": "{name} {size:g}",
}
