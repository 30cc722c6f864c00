"""The six stages, and what each reads. A stage's parameters are under its own name."""

RAW = "raw"
STAGES = {
    "ingest": (RAW,),
    "validate": ("ingest",),
    "reduce": ("validate",),
    "fit": ("reduce",),
    "predict": ("reduce", "fit"),
    "report": ("reduce", "fit", "predict"),
}


def folder_of(name: str) -> str:
    """Where a stage's results, or the raw data, lie in a project."""
    return {RAW: "data/raw", "report": "reports"}.get(name, f"data/processed/{name}")
