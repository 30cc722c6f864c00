"""The six stages: what each reads, and which code it runs. dvc.yaml is written from this."""

from dataclasses import dataclass

RAW = "raw"
_COMMON = (
    *("__init__.py", "_version.py", "errors.py", "inputs.py", "settings.py", "text.py"),
    *("mechanics/joint.py", "stages/store.py"),
)
_TABLES = ("tables",)
_RESULTS = ("analysis/results", "analysis/recommendation.py", "analysis/joints/results.py")
_SERIES = ("analysis/series.py", "mechanics", *_RESULTS)


@dataclass(frozen=True)
class Stage:
    """`code` holds paths within the package. A stage's parameters are under its own name."""

    name: str
    reads: tuple[str, ...]
    own_code: tuple[str, ...]

    @property
    def code(self) -> list[str]:
        paths = {*_COMMON, *self.own_code, f"stages/{self.name}.py"}
        return sorted(path for path in paths if "/" not in path or path.split("/")[0] not in paths)


STAGES = {
    stage.name: stage
    for stage in (
        Stage("ingest", (RAW,), ("intake", "mechanics")),
        Stage("validate", ("ingest",), ("records",)),
        Stage(
            "reduce",
            ("validate",),
            ("analysis/reducing", "analysis/statistics", *_SERIES, *_TABLES),
        ),
        Stage("fit", ("reduce",), ("analysis/fitting", "analysis/statistics", *_SERIES, *_TABLES)),
        Stage(
            "predict",
            ("reduce", "fit"),
            (
                *("analysis/predicting", "analysis/joints", "analysis/models.py", "fem"),
                *("analysis/series.py", "analysis/results", "analysis/recommendation.py"),
                *("mechanics", *_TABLES),
            ),
        ),
        Stage(
            "report",
            ("reduce", "fit", "predict"),
            ("report", "tables", "stages/index.py", *_RESULTS),
        ),
    )
}


def folder_of(name: str) -> str:
    """Where a stage's results, or the raw data, lie in a project."""
    return {RAW: "data/raw", "report": "reports"}.get(name, f"data/processed/{name}")
