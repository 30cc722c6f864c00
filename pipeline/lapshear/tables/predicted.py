"""The tables of the predict step."""

import pandas as pd

from lapshear.analysis.results.predicted import Predicted
from lapshear.tables.csv import marked
from lapshear.tables.joints import joint_tables
from lapshear.wording import worded


def predicted_tables(predicted: Predicted, provenance: str) -> dict[str, pd.DataFrame]:
    joints = {
        name: pd.DataFrame(rows) for name, rows in joint_tables(worded(predicted.joints)).items()
    }
    return {
        "predictions": worded(predicted.predictions),
        **marked({"methods": predicted.methods}, provenance),
        **marked(joints, "calculated"),
    }
