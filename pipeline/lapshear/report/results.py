"""A campaign's results, and the question that its report opens with."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.wording import Units

Question = Literal["overlap", "conditions", "acceptance", "effects", "comparison", "test", "joints"]


@dataclass(frozen=True)
class Results:
    reduced: Reduced
    fits: Fits
    predicted: Predicted

    @cached_property
    def units(self) -> Units:
        return Units(self.reduced.campaign.description.report.units, self.fits.labels)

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
        if not self.fits.series:
            return "joints"
        levels = reduced.levels.groupby("series")["overlap_mm"]
        overlaps = levels.nunique().max() if self.overlap_studies else 0
        curves = reduced.conditions[0].curves if reduced.conditions else ()
        values = max((len(curve.points) for curve in curves), default=0)
        if overlaps >= max(values, 3):
            return "overlap"
        if values:
            return "conditions"
        if reduced.acceptance and reduced.acceptance.judgements:
            return "acceptance"
        if reduced.effects:
            return "effects"
        if overlaps:
            return "overlap"
        return "comparison" if len(reduced.levels) > 1 else "test"


def of_series(table: pd.DataFrame, series: str) -> pd.DataFrame:
    return table[table["series"] == series]
