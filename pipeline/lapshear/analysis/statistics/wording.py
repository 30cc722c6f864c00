"""Lists and p-values as they read in a sentence."""

from collections.abc import Sequence


def listing(items: Sequence[str], most: int = 4) -> str:
    """'A, B and C', or 'A, B, C and 9 others' where there are more than `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
