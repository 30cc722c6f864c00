"""What `recommend` is asked about: a campaign, a joint file, or a joint with a campaign's law."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from lapshear.analysis.results.recommendation import Recommendation
from lapshear.cli import loading, options, terminal
from lapshear.errors import InputError, LapshearError, Problem
from lapshear.wording import Units, say

if TYPE_CHECKING:
    from lapshear.api.campaigns import Analysis


@dataclass(frozen=True)
class Subject:
    """`load` is a joint file's own."""

    recommendations: list[Recommendation]
    units: Units
    load: float | None = None


def is_joint_file(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml") and path.stem.lower() != "campaign"


def campaign(
    path: Path, series: str | None, params: Path | None, system: options.System | None
) -> Subject:
    from lapshear.stages.stored import stored_recommendations

    if params is None and (stored := stored_recommendations(path)):
        found = stored.recommendations
        units = replace(stored.units, system=system or stored.units.system)
        terminal.warn(stored.problems, units=units)
    else:
        fits = _analysis(path, params, system)._fits
        found = [fit.recommendation for fit in fits.series]
        units = Units(fits.units, fits.labels)
    return Subject(_select(found, series, path), units)


def joint(
    file: Path, allow_yield: bool, params: Path | None, system: options.System | None
) -> Subject:
    from lapshear.analysis.sizing.from_materials import from_materials
    from lapshear.api.campaigns import settings_of
    from lapshear.api.sizing import case_of

    case, share = case_of(file), settings_of(options.params_for(file, params)).fit.plateau_share
    with _errors_of(file), terminal.working("Solving"):
        found = from_materials(case, share, allow_yield)
    return Subject([found], Units(system or "si"), case.load)


def part(
    file: Path, path: Path, series: str | None, params: Path | None, system: options.System | None
) -> Subject:
    from lapshear.api.sizing import case_of

    analysis, case = _analysis(path, params, system), case_of(file, path)
    tested = _select([fit.recommendation for fit in analysis._laws.series], series, path)
    with _errors_of(file), terminal.working("Solving"):
        found = analysis._for_part(case, [one.series for one in tested])
    return Subject(found, Units(analysis._laws.units, analysis._laws.labels), case.load)


def _analysis(path: Path, params: Path | None, system: options.System | None) -> "Analysis":
    from lapshear.api.campaigns import analyse

    analysis = analyse(loading.load(path, system), options.params_for(path, params))
    return replace(analysis, _progress=partial(terminal.progress, label="Fitting cohesive laws"))


@contextmanager
def _errors_of(file: Path) -> Iterator[None]:
    try:
        yield
    except LapshearError as error:
        raise InputError(Problem(str(file), say(error.finding))) from None


def _select(found: list[Recommendation], series: str | None, path: Path) -> list[Recommendation]:
    if not found:
        remedy = "To size a joint from its materials, name its file as PATH."
        raise InputError(Problem(str(path), "a recommendation needs test results", remedy))
    if series is None:
        return found
    exact = [one for one in found if one.series.casefold() == series.casefold()]
    if chosen := exact or [one for one in found if series.casefold() in one.series.casefold()]:
        return chosen
    remedy = f"Use one of: {'; '.join(one.series for one in found)}."
    raise InputError(Problem(str(path), "there is no such series", remedy, value=series))
