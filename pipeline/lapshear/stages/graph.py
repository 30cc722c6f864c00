"""The stages, what each reads, and where results lie. A stage's parameters are under its name."""

RAW = "raw"
STAGES = {
    "ingest": (RAW,),
    "validate": ("ingest",),
    "reduce": ("validate",),
    "fit": ("reduce",),
    "predict": ("reduce", "fit"),
    "report": ("reduce", "fit", "predict"),
}
# The steps before and after the stages. They analyse nothing.
FIRST, LAST = "fingerprint", "status"
FINGERPRINT = "data/processed/fingerprint.txt"


def folder_of(name: str) -> str:
    """Where a stage's results, or the raw data, lie in a project."""
    return {RAW: "data/raw", "report": "reports"}.get(name, f"data/processed/{name}")
