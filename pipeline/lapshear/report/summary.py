"""What the index and the metrics need from a campaign, stored beside its report."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SeriesSummary:
    """`overlap_mm` to `b_is_estimate` describe the headline level. One overlap has no `verdict`.

    `points` has each level's overlap, width, role, mean force and recommended prediction.
    """

    series: str
    status: str
    verdict: str
    interval: str
    optimum_overlap_mm: float | None
    limit: str
    overlap_mm: float
    width_mm: float
    n: int
    mean_force_N: float
    tau_MPa: float
    b_basis_N: float | None
    b_is_estimate: bool
    method: str = ""
    prediction_error_pct: float | None = None
    error_kind: str = ""
    levels_out_of_range: int = 0
    points: tuple[tuple[float | str | None, ...], ...] = ()


@dataclass(frozen=True, kw_only=True)
class JointSummary:
    name: str
    model: str
    capacity_N: float | None
    governed_by: str
    caveats: str
    failure_load_N: float | None = None


@dataclass(frozen=True)
class Line:
    """A sentence of the answer, and what it is about; `name` may be ""."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"{self.name}: {self.text}" if self.name else self.text


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`answer` and `acceptance_sentence` are in the report's units, and all else in N, mm and MPa.

    `acceptance` is "pass", "fail", "incomplete", or "" where nothing is to be judged.
    """

    name: str
    title: str
    provenance: str
    specimens: int
    warnings: tuple[str, ...]
    series: tuple[SeriesSummary, ...]
    joints: tuple[JointSummary, ...]
    question: str = ""
    answer: tuple[Line, ...] = ()
    acceptance: str = ""
    acceptance_sentence: str = ""
