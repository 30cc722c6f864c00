import numpy as np
import pandas as pd
import pytest

from campaigns import write_campaign
from lapshear import load_campaign
from lapshear.records.series import nominal_sizes as nominal
from shared_files import SHARED, needs_shared

TOUCHING = [0.21, 0.17, 0.24, 0.2, 0.18, 0.32, 0.27, 0.33, 0.3, 0.28]


def test_a_nominal_column_groups_and_the_measured_one_gives_the_size(lab):
    measured = [0.24, 0.16, 0.28, 0.26, 0.36, ""]
    campaign = lab.read({"Bondline (mm)": measured, "Target bondline (µm)": [200] * 3 + [300] * 3})
    assert list(campaign.factors[0].values.values()) == [0.2, 0.3]
    assert campaign.specimens["bondline_mm"].tolist() == pytest.approx([*measured[:5], 0.3])
    assert lab.sizes(campaign) == [3, 3] and not lab.warnings(campaign)


def test_a_nominal_column_alone_is_taken_as_typed(lab):
    table = {"Nominal bondline (µm)": lab.blocks([100, 120, 140], 2)}
    campaign = lab.read(table, "baseline: {Nominal bondline (µm): 100}")
    assert lab.sizes(campaign) == [2, 2, 2] and campaign.specimens["baseline"].sum() == 2


def test_spacers_are_the_nominal_bondline_if_the_measurements_agree(lab):
    table = {"Glass beads (µm)": lab.blocks([200, 300], 3)}
    (factor,) = lab.read(table | {"Bondline": [0.24, 0.16, 0.28, 0.26, 0.36, 0.3]}).factors
    assert (factor.kind, list(factor.values.values())) == ("bondline", [0.2, 0.3])
    (factor,) = lab.read(table | {"Bondline": 1.0}).factors
    assert factor.header == "Glass beads (µm)"


def test_a_row_far_from_its_nominal_size_is_pointed_out(lab):
    table = {"Overlap (mm)": [12.4, 12.6, 25.1, 12.5], "Nominal overlap (mm)": 12.5}
    campaign = lab.read(table)
    assert campaign.specimens["level"].nunique() == 1
    assert [warning.line for warning in lab.warnings(campaign)] == [4]


def test_sizes_that_run_together_ask_for_a_nominal_column(lab):
    table = {"Bondline": [0.2, 0.16, 0.24, 0.27, 0.25, 0.3, 0.35, 0.29]}
    (warning,) = lab.warnings(lab.read(table))
    campaign = lab.read(table | {warning.remedy.split("'")[1]: lab.blocks([0.2, 0.3], 4)})
    assert lab.sizes(campaign) == [4, 4] and not lab.warnings(campaign)


@pytest.mark.parametrize(
    ("order", "count"),
    [(range(10), 2), (np.argsort(TOUCHING), 1), ([0, 5, 1, 6, 2, 7, 3, 8, 4, 9], 1)],
    ids=["blocks", "sorted", "mixed"],
)
def test_blocks_of_rows_part_sizes_that_nearly_touch(order, count):
    values = pd.Series([TOUCHING[row] for row in order])
    assert nominal.nominal_sizes(values, nominal.LAYER).nunique() == count


def test_the_ends_of_a_scattering_size_are_not_called_mistyped(lab):
    thin = [0.08, 0.05, 0.08, 0.12, 0.07]
    campaign = lab.read({"Bondline": [*thin, *lab.readings([0.5, 1, 2], 0.03, 2)]})
    assert lab.sizes(campaign) == [5] * 4 and not lab.warnings(campaign)


@needs_shared
def test_published_strips(tmp_path):
    table = pd.read_csv(SHARED / "measured" / "cfrp-strips.csv")
    names = {"bond_length_mm": "overlap", "adhesive_t_mm": "bondline", "cfrp_t_mm": "thickness"}
    table = table.rename(columns=names)[
        ["adhesive", "width_mm", "failure_load_kN", *names.values()]
    ]
    campaign = load_campaign(write_campaign(tmp_path, table, "defaults: {joint: bonded-strip}"))
    bondline = campaign.factors[1]
    found = campaign.specimens["series"].map(bondline.values)
    assert campaign.specimens["series"].nunique() == 6 and found.nunique() == 3
    assert ((found == 1) == table["bondline"].between(0.91, 1.05)).all()
    assert not [problem for problem in campaign.problems if problem.severity == "warning"]


@needs_shared
@pytest.mark.parametrize(
    ("case", "sizes"),
    [
        ("groups/exposure-time", [5] * 8),
        ("groups/cycles", [5] * 3),
        ("groups/measured-temperature", [5] * 4),
        ("groups/panel-and-position", [15]),
        ("groups/nominal-bondline", [5] * 4),
        ("groups/valid-column", [5]),
        ("groups/composite-modes", [20]),
        ("studies/bondline", [5] * 6),
    ],
)
def test_reference_cases(lab, case, sizes):
    campaign = load_campaign(SHARED / "cases" / case)
    assert lab.sizes(campaign) == sizes and not lab.warnings(campaign)
