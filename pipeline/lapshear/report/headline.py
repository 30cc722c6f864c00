"""A campaign's results, and the question that its report opens with."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Acceptance, Reduced
from lapshear.notation.rounding import digits
from lapshear.report.grids import acceptance
from lapshear.report.own_words import campaign_units
from lapshear.report.units import Units

Question = Literal["overlap", "conditions", "acceptance", "effects", "comparison", "test", "joints"]


@dataclass(frozen=True)
class Results:
    reduced: Reduced
    fits: Fits
    predicted: Predicted

    def of(self, table: pd.DataFrame, series: str) -> pd.DataFrame:
        return table[table["series"] == series]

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

    @cached_property
    def units(self) -> Units:
        """Sentences name the means, which then convert as the tables do."""
        means = self.reduced.levels["mean_tau_MPa"].tolist()
        exact = {f"{digits(mean)} MPa": mean for mean in means}
        return replace(campaign_units(self.reduced.campaign), exact=exact)

    @cached_property
    def acceptance(self) -> Acceptance | None:
        """In the units that are shown."""
        found = self.reduced.acceptance
        return found and acceptance.shown(found, self.units)
