"""What `recommend` and `verify` are asked about: a campaign's series, or a joint file's parts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from lapshear.analysis.results.recommendation import Recommendation
from lapshear.cli import loading, options, terminal
from lapshear.errors import InputError, LapshearError, Problem
from lapshear.findings import Finding
from lapshear.wording import Units, say

if TYPE_CHECKING:
    from lapshear.analysis.design.parts import Part
    from lapshear.analysis.results.fits import Fits
    from lapshear.api.campaigns import Analysis


def is_joint_file(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml") and path.stem.lower() != "campaign"


def tested_series(
    path: Path, series: str | None, params: Path | None, system: options.System | None
) -> tuple[list[Recommendation], Units]:
    from lapshear.stages.stored import stored_recommendations

    path = options.campaign_path(path)
    if params is None and (stored := stored_recommendations(path)) and stored.recommendations:
        found = stored.recommendations
        units = replace(stored.units, system=system or stored.units.system)
        terminal.warn(stored.problems, units=units)
    else:
        fits = _fitted(_analysis(path, params, system))
        found = [fit.recommendation for fit in fits.series]
        units = Units(fits.units, fits.labels)
    return _select(found, series, path, units), units


def parts(
    path: Path,
    file: Path | None,
    series: str | None,
    params: Path | None,
    system: options.System | None,
    sizing: bool,
) -> tuple[list["Part"], Units]:
    """Of the joint file `path`, from its materials; or of `file`, against the campaign `path`.

    A joint that is read for `sizing` needs no overlap.
    """
    from lapshear.analysis.design.parts import part_from_materials
    from lapshear.api.design import case_of

    if is_joint_file(path):
        if file or series:
            raise typer.BadParameter(
                "--for and --series need a campaign as PATH, not a joint file."
            )
        case = case_of(path, sizing=sizing)
        with solving(path):
            return [part_from_materials(case)], Units(system or "si")

    assert file is not None
    path = options.campaign_path(path)
    analysis = _analysis(path, params, system)
    case, fits = analysis._case(file, sizing=sizing), _fitted(analysis)
    every = [fit.recommendation for fit in fits.series]
    chosen = _select(every, series, path, Units(fits.units, fits.labels))
    with solving(file):
        found = analysis._parts(case, [one.series for one in chosen])
    designs = [one.design for one in found]
    labels = {one.name: one.label for one in designs if isinstance(one.label, Finding)}
    return found, Units(fits.units, fits.labels | labels)


@contextmanager
def solving(file: Path) -> Iterator[None]:
    """Shows that work is going on, and names the joint file in its errors."""
    try:
        with terminal.working("Solving"):
            yield
    except InputError as error:
        raise InputError(
            replace(one, file=one.file or str(file)) for one in error.problems
        ) from None
    except LapshearError as error:
        raise InputError(Problem(str(file), say(error.finding))) from None


def _analysis(path: Path, params: Path | None, system: options.System | None) -> "Analysis":
    from lapshear.api.campaigns import analyse

    analysis = analyse(loading.load(path, system), options.params_for(path, params))
    progress = partial(terminal.progress, label="Fitting cohesive laws")
    return replace(analysis, _progress=progress, _folder=path)


def _fitted(analysis: "Analysis") -> "Fits":
    analysis._require_sizes()
    with terminal.working("Analysing"):
        return analysis._fits


def _select(
    found: list[Recommendation], series: str | None, path: Path, units: Units
) -> list[Recommendation]:
    """By a series' name in the tables, or as it is shown."""
    if not found:
        remedy = "To go by a joint's materials, name its file as PATH."
        raise InputError(Problem(str(path), "a recommendation needs test results", remedy))
    if series is None:
        return found
    wanted = series.casefold()
    names = [(one, (one.series.casefold(), units.name(one.series).casefold())) for one in found]
    exact = [one for one, own in names if wanted in own]
    if chosen := exact or [one for one, own in names if any(wanted in name for name in own)]:
        return chosen
    remedy = f"Use one of: {'; '.join(units.name(one.series) for one in found)}."
    raise InputError(Problem(str(path), "there is no such series", remedy, value=series))
