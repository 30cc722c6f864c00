"""Designed experiments, against R's lmerTest, statsmodels' tables and known truths."""

import runpy
from itertools import combinations, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import lapshear
from campaigns import strict_json
from shared_files import SHARED, needs_shared

made = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("experiments.py"))))
STRENGTH, HEAT, TIME = made.STRENGTH, made.HEAT, made.TIME


def scattered(table, means, sd=0.2, seed=0):
    return made.with_errors(table, np.random.default_rng(seed), {(): sd}, np.asarray(means, float))


def effects(table, **description):
    return made.analysed(table, **description).effects.set_index("term")


def headline(analysis, folder):
    summary = strict_json((analysis.write(folder).parent / "summary.json").read_text("utf-8"))
    return " ".join(f"{line['name']} {line['text']}" for line in summary["answer"])


# Random groups


# F and its error's degrees of freedom, by lmerTest 3.2.1's anova(type = 2) on the same tables.
@pytest.mark.parametrize(
    ("design", "kept", "expected"),
    [
        (made.lots, 1, {"Supplier": (0.35394, 6)}),
        (made.lots, 0.75, {"Supplier": (0.26104, 6.029)}),
        (made.blocks, 1, {"Primer": (0.82969, 9), "Primer:Surface": (0.32557, 9)}),
        (made.split_plot, 1, {"Cure": (0.38311, 4), "Primer": (0.56242, 24)}),
        (made.split_plot, 0.8, {"Cure": (0.31618, 3.9086), "Cure:Primer": (0.63705, 16.084)}),
    ],
)
def test_lots_blocks_and_split_plots_come_out_as_in_lmertest(design, kept, expected):
    rng = np.random.default_rng(3)
    table, description = design(rng)
    found = effects(table[rng.random(len(table)) < kept], **description)
    for term, values in expected.items():
        assert tuple(found.loc[term, ["f", "error_df"]]) == approx(values, rel=1e-4)


@pytest.mark.parametrize("design", [made.lots, made.lots_numbered_alike])
def test_suppliers_are_compared_as_their_lots_means_are(design):
    table, _ = design(np.random.default_rng(1))
    means = table.groupby(["Supplier", "Lot"])[STRENGTH].mean().to_numpy().reshape(3, 3)
    found, tukey = made.analysed(table).comparisons, stats.tukey_hsd(*means).confidence_interval()
    assert (
        found["welch_p"][0] == approx(stats.f_oneway(*means).pvalue) and found["error_df"][0] == 6
    )
    assert (found["low_MPa"][0], found["high_MPa"][0]) == approx(
        (tukey.low[0, 1], tukey.high[0, 1])
    )
    assert found["high_N"][0] == approx(12.5 * 25 * found["high_MPa"][0])


def test_equal_suppliers_differ_one_time_in_twenty():
    assert made.false_findings(made.lots, 300)["Supplier"] == approx(
        0.05, abs=0.038
    )  # three standard errors


def test_whole_plots_may_be_named_as_a_block_with_a_factor():
    table, _ = made.split_plot(np.random.default_rng(3))
    found = effects(table.drop(columns="Panel"), blocks=["Day", "Day:Cure"])
    assert tuple(found.loc["Cure", ["f", "error_df"]]) == approx((0.38311, 4), rel=1e-4)


def test_a_column_headed_block_is_one_without_being_listed():
    table, description = made.blocks(np.random.default_rng(3))
    unlisted = effects(table.rename(columns={"Day": "Block"}))
    assert unlisted["p_value"].tolist() == approx(effects(table, **description)["p_value"].tolist())


@pytest.mark.parametrize(
    ("description", "said"),
    [
        ({"blocks": ["Week"]}, "does not have"),
        ({"blocks": ["Day"], "factors": ["Day"]}, "a factor"),
    ],
)
def test_a_wrong_block_is_an_error(description, said):
    with pytest.raises(lapshear.InputError, match=said):
        made.analysed(made.blocks(np.random.default_rng(0))[0], **description)


def test_one_lot_for_each_supplier_is_said_to_be_confounded(tmp_path):
    table, _ = made.lots(np.random.default_rng(0))
    found = made.analysed(table[table["Lot"].str.endswith("1")])
    assert "passes for an effect" in headline(found, tmp_path)


def test_very_many_lots_count_as_single_values():
    table = made.grid(Supplier="AB", Lot=range(700), n=range(2))
    table["Lot"] = table["Supplier"] + table["Lot"].astype(str)
    table = made.with_errors(table, np.random.default_rng(0), {("Lot",): 1, (): 0.5})
    means = table.groupby(["Supplier", "Lot"])[STRENGTH].mean().to_numpy().reshape(2, -1)
    assert made.analysed(table).comparisons["welch_p"][0] == approx(stats.f_oneway(*means).pvalue)


# Crossed factors


@pytest.mark.parametrize("names", ["ab", "abc"])
def test_an_unbalanced_design_gives_statsmodels_type_two_table(names):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    codes = np.random.default_rng(len(names)).integers(0, (2, 3, 2)[: len(names)], (90, len(names)))
    table = pd.DataFrame(np.array(list("pqr"))[codes], columns=[f"Kind{name}" for name in names])
    formula = "y ~ " + "*".join(table)
    table = scattered(table, 20 + codes[:, 0] + 0.5 * codes[:, 0] * codes[:, 1], sd=1)
    expected = anova_lm(ols(formula, table.assign(y=table[STRENGTH])).fit(), typ=2)
    found = effects(table).loc[expected.index[:-1]]
    assert found[["df", "p_value"]].to_numpy() == approx(expected[["df", "PR(>F)"]][:-1].to_numpy())
    squares = found["variance_pct"] / 100 * 89 * table[STRENGTH].var()
    assert squares.tolist() == approx(expected["sum_sq"][:-1].tolist())


def test_an_empty_cell_costs_the_interaction_a_degree_of_freedom_and_is_never_the_best():
    table = made.grid(Primer=["no", "yes"], Surface=["wipe", "grit", "etch"], n=range(4))[:20]
    table = scattered(table, 20 + 3 * (table["Primer"] == "yes") + 2 * (table["Surface"] == "etch"))
    analysis = made.analysed(table)
    found = analysis.effects.set_index("term")
    assert found["df"].to_dict() == {"Primer": 1, "Surface": 2, "Primer:Surface": 1}
    assert found["effect_MPa"]["Primer"] == approx(3, abs=0.3)
    assert analysis.best_setting["value"].tolist() in (["yes", "wipe"], ["yes", "grit"])


def test_published_means_with_deviations_count_as_their_specimens():
    table = made.grid(Primer=["no", "yes"], Surface=["wipe", "grit"], n=range(5))
    table = scattered(table, 20 + (table["Primer"] == "yes"), sd=1)
    means = table.groupby(["Primer", "Surface"], sort=False)[STRENGTH].agg(["mean", "std", "size"])
    published = means.set_axis([STRENGTH, "SD", "n"], axis=1).reset_index()
    assert effects(published)["p_value"].to_dict() == approx(effects(table)["p_value"].to_dict())


# Fractions and arrays

SIGNS = np.array(list(product((-1, 1), repeat=4)))


def two_levels(signs):
    names = ["Primer", "Surface", "Hardener", "Filler", "Clamp"][: signs.shape[1]]
    return pd.DataFrame(np.where(signs > 0, "yes", "no"), columns=names)


def test_a_design_without_replicates_is_judged_by_lenths_method():
    table = scattered(two_levels(SIGNS), 20 + SIGNS[:, 0] - 0.5 * SIGNS[:, 0] * SIGNS[:, 1])
    terms = [term for k in range(1, 5) for term in combinations(range(4), k)]
    sizes = np.array([SIGNS[:, term].prod(axis=1) @ table[STRENGTH] / 8 for term in terms])
    error = 1.5 * np.median(abs(sizes)[abs(sizes) < 2.5 * 1.5 * np.median(abs(sizes))])
    found = effects(table)
    assert found.loc["Primer:Surface", "effect_MPa"] == approx(sizes[4])
    half = found.loc["Primer", "high_MPa"] - found.loc["Primer", "effect_MPa"]
    assert half == approx(stats.t.ppf(0.975, 5) * error)


def test_a_half_fraction_names_what_is_aliased(tmp_path):
    signs = SIGNS[SIGNS.prod(axis=1) > 0].repeat(2, axis=0)
    means = 20 + 2 * signs[:, 2] + signs[:, 3] + signs[:, 2] * signs[:, 3]
    analysis = made.analysed(scattered(two_levels(signs), means))
    found = analysis.effects.set_index("term")
    assert found["aliased_with"]["Hardener:Filler"] == "Primer:Surface"
    assert found["aliased_with"]["Primer"] == "Surface:Hardener:Filler"
    assert "cannot tell Hardener × Filler from Primer × Surface" in headline(analysis, tmp_path)


def test_an_orthogonal_array_predicts_a_best_setting_that_it_did_not_test():
    runs = np.array([[a, b, (a + b) % 3, (a + 2 * b) % 3] for a in range(3) for b in range(3)] * 2)
    table = pd.DataFrame(
        np.array(["low", "mid", "high"])[runs[:, :3]], columns=["Grit", "Cure", "Mix"]
    )
    table["Bondline (mm)"] = np.array([0.2, 0.5, 1.0])[runs[:, 3]]
    analysis = made.analysed(scattered(table, 20 + runs @ [1, 1, 1, -1]))
    assert analysis.effects["df"].tolist() == [2] * 4
    best = analysis.best_setting
    assert best["value"].tolist() == ["high"] * 3 + [0.2]
    assert best["low_MPa"][0] < 26 < best["high_MPa"][0]


# Response surfaces


def central_composite(centre, step):
    star = [(-1.41, 0), (1.41, 0), (0, -1.41), (0, 1.41)]
    x = np.array([*product((-1, 1), repeat=2), *star, *[(0, 0)] * 4])
    table = pd.DataFrame(
        (centre + step * x).round(1), columns=["Cure temperature (°C)", "Cure time (min)"]
    )
    return table, *((table.to_numpy() - centre) / step).T


@pytest.mark.parametrize("step", [(20, 15), (8, 5)])
def test_a_surface_finds_its_optimum_and_every_set_value_is_kept(step):
    table, a, b = central_composite((120, 40), np.array(step))
    analysis = made.analysed(scattered(table, 24 - (a - 0.5) ** 2 - 2 * (b + 0.3) ** 2, sd=0.02))
    expected = np.array([120, 40]) + np.array([0.5, -0.3]) * step
    assert analysis.best_setting["value"].tolist() == approx(expected, abs=0.3)
    assert [set(one.values.values()) for one in analysis.campaign.factors] == [
        set(table[c]) for c in table
    ]


def test_an_optimum_beyond_the_tests_is_given_at_their_edge(tmp_path):
    table, a, b = central_composite((120, 40), np.array([20, 15]))
    analysis = made.analysed(scattered(table, 20 + a + b, sd=0.02))
    assert analysis.best_setting["value"].tolist() == approx([140, 55], abs=0.01)
    assert "edge of the tested region" in headline(analysis, tmp_path)


def test_a_box_behnken_design_with_bare_headers_is_a_surface():
    x = [np.insert(pair, i, 0) for i in range(3) for pair in product((-1, 1), repeat=2)]
    x = np.array([*x, *[(0, 0, 0)] * 3])
    table = pd.DataFrame(
        [150, 30, 2] + x * [20, 10, 1], columns=["Temperature (°C)", "Time (min)", "Pressure (bar)"]
    )
    analysis = made.analysed(
        scattered(table, 24 - ((x - [0.2, 0.4, -0.5]) ** 2).sum(axis=1), sd=0.01)
    )
    assert analysis.best_setting["value"].tolist() == approx([154, 34, 1.5], rel=0.01)


# Ageing


def aged(controls, header=HEAT):
    rows = [*controls, *((oven, t, 20 - oven * t / 5000) for oven in (50, 70) for t in (500, 1000))]
    table = pd.DataFrame(np.repeat(rows, 4, axis=0), columns=[header, TIME, "mean"])
    return made.analysed(scattered(table, table.pop("mean"), sd=0.1))


def test_unaged_specimens_are_one_baseline_whatever_oven_they_name():
    analysis = aged([(50, 0, 21), (70, 0, 19)])
    found = analysis.conditions
    assert found["n"][found["value"] == 0].tolist() == [8] and len(analysis.levels) == 6
    assert found["retention_pct"].tolist() == approx([100, 75, 50, 65, 30], abs=0.7)


def test_unaged_specimens_that_differ_by_a_bare_temperature_stay_apart_and_say_so():
    analysis = aged([(50, 0, 21), (70, 0, 19)], "Temperature (°C)")
    assert set(analysis.conditions["n"]) == {4}
    assert any("not one baseline" in one.message for one in analysis.campaign.problems)


# The shared cases


@needs_shared
@pytest.mark.parametrize(
    ("case", "said"),
    [
        ("supplier-lots", ["cannot be told apart", "p = 0.239 on 2 and 6 df"]),
        ("blocks", ["from no to yes, the strength rises by 0.98 MPa"]),
        ("taguchi-l9", ["Best setting: Surface blast and Cure temperature 120 °C"]),
        ("half-fraction", ["Primer depends on Surface", "Cure time show no clear effect"]),
        ("central-composite", ["127.6 °C and Cure time 45 min, with a predicted 24.3 MPa"]),
        ("staggered-ageing", ["150 °C is lowest: at 5 days the joints keep 50 %"]),
        ("controls-under-oven-labels", ["Compared with 0 h (23.5 MPa)"]),
        ("failure-mode-shift", ["turns from cohesive to adhesion"]),
        ("cure-curve", ["rises", "80 % between 8 h and 24 h (near 13 h)"]),
        ("drifting-lots", ["falls by 1.47 MPa a year (1.17 to 1.77)", "about July 2026"]),
        ("strength-only", ["21.6 MPa, from 5 specimens; CV 2.9 %"]),
    ],
)
def test_shared_cases(case, said, tmp_path):
    text = headline(lapshear.analyse(SHARED / "cases" / "experiments" / case), tmp_path)
    assert [one for one in said if one not in text] == []
