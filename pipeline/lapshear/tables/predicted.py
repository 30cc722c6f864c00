"""The tables of the predict step."""

import pandas as pd

from lapshear.analysis.results.predicted import Predicted
from lapshear.schemas import PREDICTIONS, file_columns
from lapshear.tables.csv import marked
from lapshear.tables.joints import joint_tables
from lapshear.wording import worded


def predictions(predicted: Predicted) -> pd.DataFrame:
    return worded(predicted.predictions.reindex(columns=file_columns(PREDICTIONS)))


def verifications(predicted: Predicted) -> pd.DataFrame:
    """A row for each design check, with the keys of `verify --json` that are single values."""
    rows = []
    for note in predicted.checks:
        found = worded(note.verification)
        single = {key: value for key, value in vars(found).items() if not isinstance(value, tuple)}
        rows.append(
            {"joint": note.case.name, **single, "warnings": " ".join(map(str, found.warnings))}
        )
    return pd.DataFrame(rows)


def predicted_tables(predicted: Predicted, provenance: str) -> dict[str, pd.DataFrame]:
    joints = {name: pd.DataFrame(rows) for name, rows in joint_tables(predicted.joints).items()}
    checks = {"verifications": verifications(predicted)} if predicted.checks else {}
    return {
        "predictions": predictions(predicted),
        **marked({"methods": predicted.methods}, provenance),
        **marked(joints, "calculated"),
        **checks,
    }
