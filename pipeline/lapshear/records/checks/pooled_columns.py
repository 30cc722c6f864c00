"""Whatever was pooled is tested against the strengths, so that no real effect vanishes in silence.

Each strength is taken as a share of its level's mean. F tests then ask whether a column explains
the rest: as groups within each level, and, for numbers, as a line or a parabola in their ranks.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.findings import Text, caution, phrase
from lapshear.records.columns.conditions import are_spaced, numbers_of
from lapshear.records.columns.factors import CONSTANT, ColumnUse, repeats
from lapshear.records.columns.kinds import OUTCOMES, ColumnKind
from lapshear.records.problems import as_yaml, ignoring

# A dependence is clear at either pair of a p-value and a spread (a share of the mean).
_CLEAR = ((0.001, 0.05), (0.01, 0.15))
# The statistics allow for batches that differ; only a larger spread suggests something else.
_BETWEEN_BATCHES = 0.2
# Neighbouring values of a setting are this far apart; those of a rounded result are closer.
_SETTINGS_APART = 1.25
_SERIAL_NUMBER = re.compile(r"[\W_]*\d+[a-z]?$")


@dataclass(frozen=True)
class Dependence:
    """`spread` runs from the weakest to the strongest value, as a share of the mean."""

    p_value: float = 1.0
    spread: float = 0.0

    @property
    def is_clear(self) -> bool:
        return any(self.p_value < p and self.spread >= spread for p, spread in _CLEAR)


def _f_test(shares: pd.Series, fitted: pd.Series, levels: pd.Series, terms: int) -> Dependence:
    """`shares` and `fitted` are deviations from each level's mean."""
    residual_df = len(shares) - levels.nunique() - terms
    explained = float((fitted**2).sum())
    rest = float(((shares - fitted) ** 2).sum())
    if terms < 1 or residual_df < 2 or explained < 1e-12:
        return Dependence()
    from scipy.special import fdtrc  # slow to import, and most tables pool nothing

    p_value = fdtrc(terms, residual_df, explained / terms / max(rest / residual_df, 1e-18))
    by_level = fitted.groupby(levels)
    return Dependence(float(p_value), float((by_level.max() - by_level.min()).max()))


def _centred(values: pd.Series, levels: pd.Series) -> pd.Series:
    return values - values.groupby(levels).transform("mean")


def between_groups(shares: pd.Series, levels: pd.Series, cells: pd.Series) -> Dependence:
    if not 1 < cells.nunique() < len(cells):
        return Dependence()
    groups = shares.groupby([levels, cells])
    terms = groups.ngroups - levels.nunique()
    return _f_test(shares, groups.transform("mean"), levels, terms)


def along_numbers(
    shares: pd.Series, levels: pd.Series, numbers: pd.Series, degree: int
) -> Dependence:
    known = numbers.notna()
    if known.sum() <= degree:
        return Dependence()
    levels = levels[known]
    ranks = numbers[known].rank(pct=True)
    shares = _centred(shares[known], levels)
    design = np.column_stack([_centred(ranks**k, levels) for k in range(1, degree + 1)])
    design[np.abs(design) < 1e-12] = 0
    coefficients, _, terms, _ = np.linalg.lstsq(design, shares.to_numpy(), rcond=None)
    return _f_test(shares, pd.Series(design @ coefficients, shares.index), levels, int(terms))


def effect_of(rows: pd.DataFrame, cells: pd.Series, numbers: pd.Series | None = None) -> Dependence:
    """The clearest of the tests that could run, with its p-value multiplied by their count."""
    shares, levels = rows["share"], rows["level"]
    effects = [between_groups(shares, levels, cells[rows.index])]
    if numbers is not None and numbers.nunique() > 2:
        effects += [along_numbers(shares, levels, numbers[rows.index], k) for k in (1, 2)]
    ran = [effect for effect in effects if effect != Dependence()] or [Dependence()]
    best = min(ran, key=lambda effect: effect.p_value)
    return Dependence(min(1.0, best.p_value * len(ran)), best.spread)


def _could_be_a_cause(use: ColumnUse) -> bool:
    """A column that is named like a result is one, unless its values look chosen."""
    if use.is_factor or use.why_not == CONSTANT or use.kind in OUTCOMES:
        return False
    if use.kind is ColumnKind.BLOCK or use.dates_lots:  # the studies allow for those
        return False
    if use.kind is not ColumnKind.RESULT:
        return True
    return repeats(use.column.cells) and are_spaced(use.column, _SETTINGS_APART)


def _warning(file: str, column: Text, effect: Dependence, remedy: str) -> Problem:
    finding = caution(
        "pooled-column-matters", column=column, spread_pct=100 * effect.spread, p=effect.p_value
    )
    return Problem.of(finding, file, remedy)


def _splitting(factors: list[str], name: str) -> str:
    return f"To part them, set `factors: {as_yaml([*factors, name])}` in campaign.yaml."


def _remedy(use: ColumnUse, factors: list[str]) -> str:
    name = use.column.name
    if use.is_batch:
        return f"They count as batches. {_splitting(factors, name)}"
    if use.kind is ColumnKind.REMARKS:
        first = "Exclude the rows that are not valid, or add a column that names the conditions."
    elif repeats(use.nominal) and use.nominal.nunique() > 1:
        first = _splitting(factors, name)
    else:
        first = "To part them, add a column with its nominal values."
    return f"{first} To pool them knowingly, set {ignoring(name)}."


def pooled_effects(table: pd.DataFrame, uses: list[ColumnUse], factors: list[str]) -> list[Problem]:
    """A warning for each pooled column that the strengths depend on. `factors` names the rest."""
    rows = table[table["included"] & (table["force_N"] > 0) & (table["level"] >= 0)]
    tau = (rows["force_N"] / rows["area_mm2"]).dropna()
    rows = rows.loc[tau.index].assign(share=tau / tau.groupby(rows["level"]).transform("mean") - 1)
    if rows.empty:
        return []
    file = rows["file"].iloc[0]
    problems = []
    for use in filter(_could_be_a_cause, uses):
        column = use.column
        numbers = None if use.is_batch else column.cells.map(numbers_of(column)).astype(float)
        effect = effect_of(rows, use.nominal, numbers)
        if effect.is_clear and (not use.is_grouping or effect.spread >= _BETWEEN_BATCHES):
            name = phrase("own-column", name=column.name)
            problems.append(_warning(file, name, effect, _remedy(use, factors)))
    return problems or _free_length_and_names(rows, file, factors)


def _free_length_and_names(rows: pd.DataFrame, file: str, factors: list[str]) -> list[Problem]:
    """Names such as A1 to A5 and B1 to B5 may be all that tells two groups."""
    lengths = rows["free_length_mm"]
    if lengths.max() > _SETTINGS_APART * lengths.min():
        effect = effect_of(rows, lengths.fillna(0), lengths)
        if effect.is_clear:
            return [_warning(file, "free_length", effect, _splitting(factors, "free_length"))]
    stems = rows["specimen"].str.replace(_SERIAL_NUMBER, "", regex=True)
    cells = rows.groupby(["level", "batch"]).ngroup()
    within = rows.assign(level=cells, share=_centred(rows["share"], cells))
    if (effect := effect_of(within, stems)).is_clear:
        remedy = "If the names stand for batches or different joints, add a column for that."
        return [_warning(file, phrase("start-of-specimen-name"), effect, remedy)]
    return []
