"""The schemas of the tables that the stages hand on, and the page that is written from them."""

import runpy

import pytest
from pandera.errors import SchemaError, SchemaErrors

import lapshear
from campaigns import BARE, ROOT, write_campaign
from lapshear.analysis import reduce
from lapshear.analysis.reduction.levels import summarise_levels
from lapshear.schemas import LEVELS, PREDICTIONS, SPECIMENS, check, file_columns

STRENGTHS = """\
defaults: {adhesive: glue, adherend: steel, thickness: 2 mm}
materials: {glue: {shear_strength: 30 MPa}, steel: {yield_strength: 300 MPa}}
"""


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    return lapshear.analyse(write_campaign(tmp_path_factory.mktemp("campaign"), BARE, STRENGTHS))


def test_the_tables_have_the_documented_columns(analysis):
    assert list(analysis.levels) == file_columns(LEVELS)
    assert list(analysis.predictions) == file_columns(PREDICTIONS) and len(analysis.predictions)
    filled = ["thickness_mm", "joint", "adhesive", "adherend"]
    assert list(analysis.specimens) == [*file_columns(SPECIMENS), *filled]


@pytest.mark.parametrize(
    "fault",
    [
        {"mean_force_N": float("nan")},
        {"b_basis_N": -1.0},
        {"n": 3.0},
        {"basis_note": "a finished sentence"},
        {"undocumented": 1},
    ],
)
def test_a_faulty_table_of_levels_is_not_handed_on(analysis, monkeypatch, fault):
    def faulty(*arguments):
        levels, *rest = summarise_levels(*arguments)
        return levels.assign(**fault), *rest

    monkeypatch.setattr(reduce, "summarise_levels", faulty)
    with pytest.raises((SchemaError, SchemaErrors), match=next(iter(fault))):
        reduce.reduce(analysis.campaign, analysis._settings.reduce)


def test_a_negative_prediction_is_refused(analysis):
    with pytest.raises(SchemaError, match="predicted_N"):
        check(PREDICTIONS, analysis._predicted.predictions.assign(predicted_N=-1.0))


def test_the_manual_has_the_columns_as_the_schemas_describe_them():
    script = runpy.run_path(str(ROOT / "scripts" / "document_columns.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"]()
