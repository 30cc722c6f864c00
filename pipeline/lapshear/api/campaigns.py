"""Load a campaign and analyse it. Each step imports its own libraries when it first runs."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lapshear.analysis.results.design import Verification
from lapshear.analysis.results.recommendation import Recommendation, Sizing
from lapshear.api.design import Keys, Number, case_of, question
from lapshear.errors import InputError, Problem
from lapshear.settings import Settings
from lapshear.stages.store import with_stored_digits
from lapshear.wording import worded

if TYPE_CHECKING:
    import pandas as pd

    from lapshear.analysis.calibration import Progress
    from lapshear.analysis.design.parts import Part
    from lapshear.analysis.results.fits import Fits
    from lapshear.analysis.results.predicted import Predicted
    from lapshear.analysis.results.reduced import Reduced
    from lapshear.campaign import Campaign, JointCase
    from lapshear.mechanics.joint import Joint

Described = Mapping[str, Any] | str | Path | None
_ONLY_FOR_FRAMES = Problem(
    "", "a description goes with a DataFrame", "For files, put it in campaign.yaml beside them."
)
_ONLY_FOR_JOINTS = Problem("", "clamped, service and reductions need a joint", "Give `joint`.")


def load_campaign(path: str | Path | pd.DataFrame, description: Described = None) -> Campaign:
    """Reads and checks a campaign folder, a bare table or a DataFrame with a table's columns.

    A DataFrame's `description` has the keys of campaign.yaml, or is the path of one. InputError
    lists every error.
    """
    import pandas as pd

    from lapshear.intake import read_frame
    from lapshear.records import validate
    from lapshear.stages.ingest import read

    if isinstance(path, pd.DataFrame):
        return validate(read_frame(path, description))
    if description is not None:
        raise InputError(_ONLY_FOR_FRAMES)
    return validate(read(Path(path)))


def settings_of(params: str | Path | None) -> Settings:
    from lapshear.stages.params import read_settings

    return Settings() if params is None else read_settings(Path(params))


def analyse(
    campaign: Campaign | str | Path | pd.DataFrame,
    params: str | Path | None = None,
    description: Described = None,
) -> Analysis:
    """Analyses a campaign, or what `load_campaign` reads, with a params.yaml or the defaults."""
    from lapshear.campaign import Campaign

    folder = Path(campaign) if isinstance(campaign, str | Path) else None
    if not isinstance(campaign, Campaign):
        campaign = load_campaign(campaign, description)
    elif description is not None:
        raise InputError(_ONLY_FOR_FRAMES)
    return Analysis(campaign, settings_of(params), _folder=folder)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """A campaign's results, each computed when it is first asked for.

    The tables have the columns of the CSV files of the same names.
    """

    campaign: Campaign
    _settings: Settings
    _progress: Progress = iter
    _folder: Path | None = None

    @cached_property
    def _reduced(self) -> Reduced:
        from lapshear.analysis.reduce import reduce

        return with_stored_digits(reduce(self.campaign, self._settings.reduce))

    @cached_property
    def _fits(self) -> Fits:
        from lapshear.analysis.fit import fit

        return with_stored_digits(fit(self._reduced, self._settings.fit, progress=self._progress))

    @cached_property
    def _predicted(self) -> Predicted:
        from lapshear.analysis.predict import predict

        return with_stored_digits(predict(self._reduced, self._fits, self._settings.predict))

    def _table(self, name: str) -> pd.DataFrame:
        from lapshear.tables.reduced import table_named

        return table_named(name, self._reduced)

    @property
    def specimens(self) -> pd.DataFrame:
        return self._table("specimens")

    @property
    def levels(self) -> pd.DataFrame:
        return self._table("levels")

    @property
    def comparisons(self) -> pd.DataFrame:
        return self._table("comparisons")

    @property
    def conditions(self) -> pd.DataFrame:
        return self._table("conditions")

    @property
    def effects(self) -> pd.DataFrame:
        return self._table("effects")

    @property
    def best_setting(self) -> pd.DataFrame:
        return self._table("best_setting")

    @property
    def life(self) -> pd.DataFrame:
        return self._table("life")

    @property
    def lots(self) -> pd.DataFrame:
        return self._table("lots")

    @property
    def drift(self) -> pd.DataFrame:
        return self._table("drift")

    @property
    def acceptance(self) -> pd.DataFrame:
        return self._table("acceptance")

    @property
    def accepted(self) -> bool | None:
        """Whether every batch passes; None where there is no rule, or one could not be judged."""
        found = self._reduced.acceptance
        return None if found is None or found.verdict == "incomplete" else found.verdict == "pass"

    @property
    def predictions(self) -> pd.DataFrame:
        from lapshear.tables.predicted import predictions

        return predictions(self._predicted)

    @property
    def cohesive_laws(self) -> pd.DataFrame:
        from lapshear.tables.fits import cohesive_laws

        return cohesive_laws(self._fits)

    @property
    def recommendations(self) -> dict[str, Recommendation]:
        """Each series' optimum overlap, by the series' name."""
        return {fit.series: worded(fit.recommendation) for fit in self._fits.series}

    def size(
        self,
        load: Number = None,
        width: Number = None,
        safety_factor: float | None = None,
        allow_yield: bool = False,
        joint: Joint | str | Path | None = None,
        *,
        clamped: bool | None = None,
        service: Keys = None,
        reductions: Keys = None,
    ) -> dict[str, Sizing]:
        """Each series' shortest overlap for a load, such as 12000 or "12 kN".

        With a `joint` or its file it is that joint's shortest overlap that passes `verify`. The
        width defaults to that tested, or the joint's.
        """
        asked = question(load, width, safety_factor, allow_yield)
        self._require_sizes()
        if joint is None:
            if clamped is not None or service or reductions:
                raise InputError(_ONLY_FOR_JOINTS)
            found = [fit.recommendation for fit in self._fits.series]
            return {one.series: worded(asked.size_series(one)) for one in found}
        case = self._case(joint, clamped=clamped, service=service, reductions=reductions)
        return {part.design.name: worded(asked.size(part)) for part in self._parts(case)}

    def verify(
        self,
        joint: Joint | str | Path,
        load: Number = None,
        safety_factor: float | None = None,
        allow_yield: bool = False,
        *,
        width: Number = None,
        clamped: bool | None = None,
        service: Keys = None,
        reductions: Keys = None,
    ) -> dict[str, Verification]:
        """Checks a joint as drawn against the tests, for each condition that `service` leaves open.

        What is not given is the joint file's.
        """
        asked = question(load, width, safety_factor, allow_yield)
        case = self._case(
            joint, sizing=False, clamped=clamped, service=service, reductions=reductions
        )
        return {part.design.name: worded(asked.verify(part)) for part in self._parts(case)}

    def _require_sizes(self) -> None:
        if self.campaign.measured:
            remedy = "Add them as columns, or under `defaults` in campaign.yaml."
            raise InputError(Problem("", "a size needs the specimens' overlap and width", remedy))

    def _case(self, joint: Joint | str | Path, **keys: Any) -> JointCase:
        return case_of(joint, self._folder, self.campaign, **keys)

    def _parts(self, case: JointCase, series: Collection[str] | None = None) -> list[Part]:
        from lapshear.analysis.design.parts import parts_from_campaign

        self._require_sizes()
        if not self._fits.series:
            remedy = "Check the joint from its materials instead."
            raise InputError(Problem("", "the campaign has no test results", remedy))
        return parts_from_campaign(case, self._reduced, self._fits, series)

    def write(self, folder: str | Path) -> Path:
        """Writes what `lapshear run` does, and returns the report's path."""
        from lapshear.report.results import Results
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
