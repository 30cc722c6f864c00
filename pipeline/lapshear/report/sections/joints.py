"""The campaign's joint files on the page."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from lapshear.analysis.results.joints import JointResult
from lapshear.report.album import Album, Picture, first_of
from lapshear.report.figures import joints as figures
from lapshear.report.grids import joints as grids

_MOST_BARS = 30
_PATH = "The load against the elongation between the grips, and the bond at the peak."
_TO_FAILURE = "Each point is a joint followed to its failure."
_ELASTIC = "Stresses and deflection under the same load, and the capacity."


def overview(results: Sequence[JointResult], album: Album) -> Picture | None:
    """A lone joint opens with its own stresses."""
    if len(results) == 1:
        return _stresses(results[0], album)
    if alike := figures.comparable(results):
        return album.add("overview", partial(figures.compared, alike), _TO_FAILURE, figures.STAMP)
    if not any(one.capacity for one in results):
        return None
    caption = "Each joint's capacity." + first_of(_MOST_BARS, len(results), "joints")
    draw = partial(figures.capacities, results[:_MOST_BARS])
    return album.add("overview", draw, caption, figures.STAMP)


def _stresses(result: JointResult, album: Album) -> Picture:
    caption = _PATH if result.failure else grids.load_sentence(result)
    return album.add(result.name, partial(figures.stresses, result), caption, figures.STAMP)


def each(results: Sequence[JointResult], album: Album, leading: bool) -> list[dict[str, Any]]:
    """Where the joints are `leading`, what their overview has drawn is not drawn again."""
    alone = leading and len(results) == 1
    compared = [one.sweeps[0] for one in figures.comparable(results)] if leading else []
    return [
        {
            "result": result,
            "description": grids.description(result, album.units),
            "failure": grids.failure_sentence(result),
            "capacity": grids.capacity_sentence(result),
            "figure": None if alone else _stresses(result, album),
            "limits": grids.limits_grid(result),
            "steps": None if result.failure else grids.steps_grid(result),
            "notes": [note for note in result.notes if note not in _shared(results, result.model)],
            "sweeps": [
                {
                    "title": grids.sweep_title(sweep, result.joint.kind),
                    "table": grids.sweep_grid(sweep, result.joint.kind),
                    "figure": None
                    if any(sweep is one for one in compared)
                    else album.add(
                        f"{result.name} {sweep.parameter}",
                        partial(figures.sweep, sweep, result.joint.kind),
                        _TO_FAILURE if result.failure else _ELASTIC,
                        figures.STAMP,
                    ),
                }
                for sweep in result.sweeps
            ],
        }
        for result in results
    ]


def models(results: Sequence[JointResult]) -> list[str]:
    """Each model's range, and what it assumes for all its joints, said once."""
    lines = (
        " ".join([f"Range of {one.model}: {one.range}.", *_shared(results, one.model)])
        for one in results
    )
    return list(dict.fromkeys(lines))


def _shared(results: Sequence[JointResult], model: str) -> list[str]:
    first, *others = (one.notes for one in results if one.model == model)
    return [note for note in first if all(note in notes for notes in others)]
