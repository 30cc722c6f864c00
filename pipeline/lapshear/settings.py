"""The parameters of params.yaml: one class for each stage that has any."""

from dataclasses import dataclass, field
from typing import Any


def _parameter(default: float, low: float, high: float, meaning: str) -> Any:
    return field(default=default, metadata={"range": (low, high), "meaning": meaning})


@dataclass(frozen=True)
class ReduceSettings:
    confidence: float = _parameter(0.95, 0.5, 0.9999, "of the means' intervals and the comparisons")


@dataclass(frozen=True)
class FitSettings:
    force_degree: int = _parameter(3, 1, 5, "lowered where there are too few overlaps to test it")
    stress_degree: int = _parameter(2, 1, 5, "for the shear strength and its reduced form")
    confidence: float = _parameter(0.95, 0.5, 0.9999, "of the bands and the optimum's interval")
    plateau_share: float = _parameter(
        0.95, 0.5, 1, "the optimum reaches this share of the top load"
    )
    bootstrap_samples: int = _parameter(2000, 100, 100_000, "for the optimum's interval")
    seed: int = _parameter(1, 0, 2**63, "of the bootstrap")


@dataclass(frozen=True)
class PredictSettings:
    finite_elements: bool = _parameter(False, 0, 1, "also where a closed form applies")


@dataclass(frozen=True)
class ReportSettings:
    table_rows: int = _parameter(
        300, 1, 10**6, "a page shows at most this many; the files hold all"
    )
    plot_points: int = _parameter(1500, 10, 10**6, "a plot shows a sample of more than this many")


@dataclass(frozen=True)
class Settings:
    reduce: ReduceSettings = ReduceSettings()
    fit: FitSettings = FitSettings()
    predict: PredictSettings = PredictSettings()
    report: ReportSettings = ReportSettings()
