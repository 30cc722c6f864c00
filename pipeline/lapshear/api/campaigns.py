"""Load a campaign and analyse it. Each step imports its own libraries when it first runs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lapshear.analysis.recommendation import Recommendation, Sizing, size
from lapshear.errors import InputError, Problem
from lapshear.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from lapshear.analysis.results.fits import Fits
    from lapshear.analysis.results.predicted import Predicted
    from lapshear.analysis.results.reduced import Reduced
    from lapshear.inputs import Campaign


def load_campaign(path: str | Path) -> Campaign:
    """Reads and checks a campaign folder or a bare table; InputError lists every error in it."""
    from lapshear.intake import read_campaign
    from lapshear.records import validate

    return validate(read_campaign(Path(path)))


def analyse(campaign: Campaign | str | Path, params: str | Path | None = None) -> Analysis:
    """Analyses a campaign with the parameters of a params.yaml, or else with the defaults."""
    from lapshear.stages.params import read_settings

    if isinstance(campaign, str | Path):
        campaign = load_campaign(campaign)
    return Analysis(campaign, Settings() if params is None else read_settings(Path(params)))


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """A campaign's results, each computed when it is first asked for.

    The tables have the columns of the CSV files of the same names.
    """

    campaign: Campaign
    _settings: Settings

    @cached_property
    def _reduced(self) -> Reduced:
        from lapshear.analysis.reducing import reduce

        return reduce(self.campaign, self._settings.reduce)

    @cached_property
    def _fits(self) -> Fits:
        from lapshear.analysis.fitting import fit

        return fit(self._reduced, self._settings.fit)

    @cached_property
    def _predicted(self) -> Predicted:
        from lapshear.analysis.predicting import predict

        return predict(self._reduced, self._fits, self._settings.predict)

    @property
    def specimens(self) -> pd.DataFrame:
        from lapshear.tables.reduced import specimens

        return specimens(self._reduced.campaign)

    @property
    def levels(self) -> pd.DataFrame:
        return self._reduced.levels.drop(columns="level")

    @property
    def predictions(self) -> pd.DataFrame:
        return self._predicted.predictions.copy()

    @property
    def recommendations(self) -> dict[str, Recommendation]:
        """Each series' optimum overlap, by the series' name."""
        return {fit.series: fit.recommendation for fit in self._fits.series}

    def size(
        self, load: float, width: float | None = None, safety_factor: float = 1.0
    ) -> dict[str, Sizing]:
        """Each series' shortest overlap for a load in N; the width defaults to that tested."""
        from lapshear.mechanics.joint import require_positive

        for name, value in (("load", load), ("width", width), ("safety_factor", safety_factor)):
            if value is not None:
                require_positive(name, value)
        found = self.recommendations
        return {name: size(one, load, width, safety_factor) for name, one in found.items()}

    def write(self, folder: str | Path) -> Path:
        """Writes what `lapshear run` does, and returns the report's path."""
        from lapshear.report.headline import Results
        from lapshear.stages import fit, outputs, report
        from lapshear.tables.csv import csv_files
        from lapshear.tables.predicted import predicted_tables
        from lapshear.tables.reduced import reduced_tables

        folder = Path(folder)
        if folder.exists() and not folder.is_dir():
            raise InputError(
                Problem(str(folder), "this is a file", "Name a folder for the results.")
            )
        results = Results(self._reduced, self._fits, self._predicted)
        files = {
            **csv_files(reduced_tables(self._reduced)),
            **fit.files_of(self._fits),
            **csv_files(predicted_tables(self._predicted, self._fits.provenance)),
            **report.files_of(results, self._settings.report),
        }
        outputs.refuse_foreign(folder, list(files))
        outputs.publish(folder, files)
        return folder / "report.html"
