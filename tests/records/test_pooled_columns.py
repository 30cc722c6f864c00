import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lapshear.records.checks.pooled_columns import along_numbers, between_groups, effect_of

FALLING = [1, 0.88, 0.75]


def one_level(forces):
    return pd.DataFrame({"share": forces / forces.mean() - 1, "level": 0})


def test_the_tests_are_those_of_scipy():
    rng = np.random.default_rng(0)
    forces, x = rng.normal(7000, 300, 12), rng.normal(size=12)
    rows, groups = one_level(forces), pd.Series(list("abc") * 4)
    anova = stats.f_oneway(*(forces[groups == name] for name in "abc"))
    assert between_groups(rows["share"], rows["level"], groups).p_value == pytest.approx(anova[1])
    line = along_numbers(rows["share"], rows["level"], pd.Series(x), 1)
    assert line.p_value == pytest.approx(stats.linregress(stats.rankdata(x), forces).pvalue)


def test_false_alarms_are_rare_and_a_real_effect_is_found():
    rng, groups = np.random.default_rng(0), pd.Series([0.0] * 5 + [1.0] * 5)

    def alarms(effect):
        draws = rng.normal(1 - effect * groups, 0.05, (150, 10))
        return np.mean([effect_of(one_level(forces), groups).is_clear for forces in draws])

    assert alarms(0) <= 0.02 and alarms(0.25) >= 0.98


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Operator", ["Ann"] * 5 + ["Bo"] * 5 + ["Cy"] * 5),
        ("Position", ["edge"] * 5 + ["side"] * 5 + ["mid"] * 5),
        ("Strain (%)", [0] * 5 + [2] * 5 + [5] * 5),
        ("Clamp: p, bar", [p + d for p in (1, 3, 6) for d in (-0.03, -0.01, 0, 0.02, 0.04)]),
        ("Temp (°C)", [t + d for t in (16, 23, 29) for d in (-0.3, -0.1, 0.1, 0.2, 0.4)]),
        ("Free length (mm)", [25] * 5 + [50] * 5 + [100] * 5),
        ("Panel", [1] * 5 + [2] * 5 + [3] * 5),
    ],
)
def test_a_pooled_column_is_named_and_its_remedies_work(lab, header, cells):
    table = {"Primer": ["x"] * 15 + ["y"] * 15, header: cells * 2}
    if isinstance(cells[0], float):
        table[header] = cells + [round(reading + 0.005, 3) for reading in cells]
    (warning,) = lab.warnings(lab.read(table, means=FALLING * 2))
    assert header in warning.message or "free_length" in warning.message
    parting, *pooling = lab.offered(warning)
    for settings, sizes in [(parting, [5] * 6), *((text, [15, 15]) for text in pooling)]:
        campaign = lab.read(table, settings, means=FALLING * 2)
        assert lab.sizes(campaign) == sizes and not lab.warnings(campaign)
    assert not lab.warnings(lab.read(table))


def test_a_trend_without_groups_asks_for_nominal_values(lab):
    table = {"Uptake (%)": np.linspace(0.5, 2, 15).round(2)}
    (warning,) = lab.warnings(lab.read(table, means=FALLING))
    assert "nominal values" in warning.remedy
    campaign = lab.read(table | {"Nominal uptake": lab.blocks([0.7, 1.2, 1.8])}, means=FALLING)
    assert lab.sizes(campaign) == [5] * 3 and not lab.warnings(campaign)


def test_a_column_left_out_of_factors_is_still_tested(lab):
    campaign = lab.read({"Primer": lab.blocks("abc")}, "factors: []", means=FALLING)
    assert "'Primer'" in lab.warnings(campaign)[0].message


def test_names_that_hide_groups(lab):
    table = {"Specimen": [f"{group}-{n}" for group in "ABC" for n in range(5)]}
    assert "name" in lab.warnings(lab.read(table, means=FALLING))[0].message
    assert not lab.warnings(lab.read(table | {"Batch": lab.blocks("ABC")}, means=FALLING))


def test_results_and_the_overlap_raise_no_alarm(lab):
    forces = np.array([6000, 6400, 6800, 7200, 7600, 9000, 9500, 10000, 10500, 11000])
    table = {"Fmax (N)": forces, "Overlap (mm)": lab.blocks([12.5, 25]), "Date": lab.blocks("ab")}
    table |= {"Extension (mm)": forces / 5000, "Time (s)": forces / 100, "Work (J)": forces / 900}
    assert not lab.warnings(lab.read(table))
