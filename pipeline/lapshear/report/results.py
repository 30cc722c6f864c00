"""A campaign's results, and the question that its report opens with."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.lots import LotHistory
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.wording import Units

Question = Literal[
    "overlap", "conditions", "acceptance", "effects", "comparison", "test", "joints", "life"
]


@dataclass(frozen=True)
class Results:
    reduced: Reduced
    fits: Fits
    predicted: Predicted

    @cached_property
    def units(self) -> Units:
        return Units(
            self.reduced.campaign.description.report.units,
            self.fits.labels,
            self.reduced.campaign.measured,
        )

    @cached_property
    def series(self) -> list[str]:
        return list(self.reduced.levels["series"].unique())

    @cached_property
    def leading_lots(self) -> LotHistory | None:
        """Those whose control chart is the first figure, where no study leads."""
        if self.question not in ("acceptance", "test"):
            return None
        return max(self.reduced.lots, key=lambda one: one.is_alarming, default=None)

    @property
    def has_crossed_factors(self) -> bool:
        """The effect of a lone factor says no more than its comparison."""
        return self.reduced.effects is not None and len(self.reduced.effects.factors) > 1

    @cached_property
    def overlap_studies(self) -> dict[str, SeriesFit]:
        """The series that were tested at several overlaps."""
        overlaps = self.reduced.levels.groupby("series")["overlap_mm"].nunique()
        return {fit.series: fit for fit in self.fits.series if overlaps[fit.series] > 1}

    @cached_property
    def predictions(self) -> pd.DataFrame:
        """Without a recommendation that nothing stands behind: one level chooses no method."""
        table = self.predicted.predictions
        sound = [fit.series for fit in self.fits.series if fit.cohesive or len(fit.overlaps_mm) > 1]
        return table[(table["model"] != "recommended") | table["series"].isin(sound)]

    @cached_property
    def question(self) -> Question:
        """Of the overlap and a condition, that with more tested values leads."""
        reduced = self.reduced
        if not self.series:
            return "joints"
        if reduced.lives:
            return "life"
        levels = reduced.levels.groupby("series")["overlap_mm"]
        overlaps = levels.nunique().max() if self.overlap_studies else 0
        curves = reduced.conditions[0].curves if reduced.conditions else ()
        values = max((len(curve.points) for curve in curves), default=0)
        if overlaps >= max(values, 3):
            return "overlap"
        if values and not self._is_designed_experiment(values):
            return "conditions"
        if reduced.acceptance and reduced.acceptance.judgements:
            return "acceptance"
        if self.has_crossed_factors:
            return "effects"
        if overlaps:
            return "overlap"
        return "comparison" if len(reduced.levels) > 1 else "test"

    def _is_designed_experiment(self, values: int) -> bool:
        """Curves along one setting tell the whole story only beside a single other factor."""
        study, effects = self.reduced.conditions[0], self.reduced.effects
        if not (study.is_setting and effects and self.has_crossed_factors):
            return False
        tells_all = study.is_complete and values > 2 and len(effects.factors) == 2
        return bool(effects.surface) or not tells_all


def of_series(table: pd.DataFrame, series: str) -> pd.DataFrame:
    return table[table["series"] == series]
