"""Each level's strength and its allowables."""

from dataclasses import dataclass, replace

import pandas as pd

from lapshear.findings import Finding
from lapshear.report.levels import level_columns, with_errors
from lapshear.report.table import (
    Column,
    Table,
    allowable,
    frame_table,
    interval,
    mean,
    tenths,
    text_column,
    two_digits,
    whole,
)
from lapshear.wording import Units


@dataclass(frozen=True)
class Allowables:
    """The table refers to the `notes` by number."""

    table: Table
    notes: list[str]


def strengths(levels: pd.DataFrame, confidence: float, units: Units, most: int) -> Table:
    rows = with_errors(levels).assign(
        role=levels["role"].where(levels["role"] == "validation", ""),
        n=levels["n"].astype(str).where(~levels["is_mean"] | (levels["n"] > 1), "a mean"),
        fell_apart=levels["fell_apart"].where(levels["fell_apart"] > 0),
    )
    columns = {
        **level_columns(levels, units),
        "role": text_column("Role"),
        "n": Column("n"),
        "fell_apart": Column("Fell apart", show=whole),
        "force": Column("Mean force", "N", mean, is_force=True),
        "tau": Column("Mean" if units.measured else "Strength τ", "MPa", mean),
        "interval": Column(f"Its {100 * confidence:g} % interval", "MPa", interval),
        "sd_tau_MPa": Column("SD", "MPa", two_digits),
        "cv": Column("CV", "%", tenths),
        "failure_modes": text_column("Failure"),
    }
    return frame_table(rows, columns, units, most)


def allowables(levels: pd.DataFrame, units: Units, most: int) -> Allowables:
    footnotes: dict[str, int] = {}
    references = []
    for basis_note, pooled_note in levels[["basis_note", "pooled_note"]].head(most).to_numpy():
        texts = [units.say(_standing_alone(part)) for part in basis_note.parts]
        if pooled_note:
            texts.append(f"Pooled value: {units.say(pooled_note)}")
        numbers = [footnotes.setdefault(text, len(footnotes) + 1) for text in texts]
        references.append(", ".join(map(str, sorted(numbers))))
    if levels["b_basis_N"].isna().all():
        return Allowables(Table(), list(footnotes))

    def marked(column: str, is_estimate: str) -> list[tuple[float, bool]]:
        return list(zip(levels[column], levels[is_estimate], strict=True))

    rows = levels.assign(
        b=marked("b_basis_N", "b_is_estimate"),
        b_stress=marked("b_basis_MPa", "b_is_estimate"),
        modified=marked("b_basis_modified_cv_MPa", "b_is_estimate"),
        pooled=marked("b_basis_pooled_MPa", "pooled_is_estimate"),
        a=marked("a_basis_N", "a_is_estimate"),
        references=pd.Series(references, levels.index[:most]),
    )
    columns = {
        **level_columns(levels, units),
        "b": Column("B-basis", "N", allowable, is_force=True),
        "b_stress": Column("B-basis", "MPa", allowable),
        "modified": Column("With modified CV", "MPa", allowable),
        "pooled": Column("Pooled", "MPa", allowable),
        "a": Column("A-basis", "N", allowable),
        "basis_method": text_column("Method"),
        "references": text_column("Notes"),
    }
    return Allowables(frame_table(rows, columns, units, most), list(footnotes))


def _standing_alone(note: Finding) -> Finding:
    """A footnote cannot refer to the sentence before it."""
    if note.code == "estimate-only":
        return replace(note, values={**note.values, "follows": False})
    return note
