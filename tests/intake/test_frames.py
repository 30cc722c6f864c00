import numpy as np
import pandas as pd
import pytest

from lab_files import CURVES, GEOMETRY, PEAKS, put
from lapshear.errors import InputError
from lapshear.intake import read_campaign, read_frame

FRAME = pd.DataFrame(
    {
        "Probe": ["007", "008", "Mittelwert"],
        "Overlap (in)": [0.5, None, 0.5],
        "Fmax [kN]": np.array([6.125, 6.375, 6.25], dtype="float32"),
        "Cycles": pd.array([100, 100, None], dtype="Int64"),
        "Exclude": [False, True, False],
    }
)


def test_a_frame_is_read_as_its_file_is(tmp_path):
    FRAME.to_csv(tmp_path / "specimens.csv", index=False)
    filed = read_campaign(put(tmp_path, {"campaign.yaml": GEOMETRY}))
    sizes = {"defaults": {"overlap": np.float64(12.5), "width": "25 mm"}}
    for description in (sizes, tmp_path, str(tmp_path / "campaign.yaml")):
        read = read_frame(FRAME, description)
        assert read.specimens[["overlap_mm", "force_N"]].values.tolist() == [
            [12.7, 6125],
            [12.5, 6375],
        ]
        own, theirs = (c.specimens.drop(columns=["file", "exclude"]) for c in (read, filed))
        pd.testing.assert_frame_equal(own, theirs)
        assert (read.specimens["exclude"] != "").tolist() == [False, True]
        assert [(p.line, p.value) for p in read.problems] == [(4, "Mittelwert")]


def test_an_index_and_two_levels_of_headers():
    columns = pd.MultiIndex.from_tuples([("overlap", "cm"), ("width", "mm"), ("force", "kN")])
    frame = pd.DataFrame([[1.25, 25, 6.21]], index=["A1"], columns=columns)
    row = read_frame(frame).specimens.iloc[0]
    assert row[["specimen", "overlap_mm", "force_N"]].tolist() == ["A1", 12.5, 6210]


def test_curves_are_found_from_the_description(tmp_path):
    put(tmp_path, CURVES | {"campaign.yaml": GEOMETRY})
    read = read_frame(pd.DataFrame({"curve": list(CURVES)}), tmp_path)
    assert read.specimens["force_N"].tolist() == PEAKS


@pytest.mark.parametrize(
    ("frame", "description", "message"),
    [
        (FRAME, None, "no column for width"),
        (FRAME, {"defualts": {}}, "Did you mean 'defaults'"),
        (FRAME, "absent.yaml", "does not exist"),
        (FRAME, [1], "is a list"),
        (pd.DataFrame(), None, "is empty"),
    ],
)
def test_refusals(frame, description, message):
    with pytest.raises(InputError, match=message):
        read_frame(frame, description)
