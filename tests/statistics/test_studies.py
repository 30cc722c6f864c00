"""Acceptance, conditions and effects, from campaigns whose true strengths are known."""

import runpy
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from campaigns import EXAMPLES, ROOT, shell, strict_json, tree, write_campaign
from lapshear import analyse
from lapshear.analysis.experiments.acceptance import verdict
from lapshear.tables.reduced import reduced_tables
from lapshear.wording import Units, say, worded

QUALIFIED = [{"batch": name, "tau": 22, "n": 6} for name in ("Q1", "Q2", "Q3")]
BASELINE = "baseline: {batch: [Q1, Q2, Q3]}\n"
TIME, HEAT = "Exposure (h)", "Ageing temperature (°C)"
US = Units("us")


def typed(folder, groups, description=""):
    """Each group has exactly its mean `tau` and its `cv`, in `n` specimens."""
    tables = []
    for group in groups:
        row = {"overlap": 12.5, "width": 25, "n": 5, "cv": 0.04} | group
        n, cv, tau = row.pop("n"), row.pop("cv"), row.pop("tau")
        z = stats.norm.ppf((np.arange(n) + 0.5) / n)
        scatter = 1 + cv * z / z.std(ddof=1) if n > 1 else np.ones(1)
        tables.append(pd.DataFrame(row | {"force": tau * row["overlap"] * row["width"] * scatter}))
    return write_campaign(folder, pd.concat(tables), description)


@pytest.fixture
def findings(tmp_path):
    return lambda groups, description="": analyse(typed(tmp_path, groups, description))._reduced


@pytest.fixture
def reduce(findings):
    """The same result in words."""
    return lambda groups, description="": worded(findings(groups, description))


def failures(reduced):
    return {(j.batch, j.rule) for j in reduced.acceptance.judgements if j.result == "fail"}


def retention(curve):
    return {point.value: point.retention_pct for point in curve.points}


def test_each_batch_is_judged_by_each_rule(reduce):
    reduced = reduce(
        [
            {"batch": "good", "tau": 18, "failure mode": "80% CF 20% AF"},  # on two limits
            {"batch": "weak", "tau": 17, "failure mode": "CF"},
            {"batch": "wild", "tau": 20, "cv": 0.2, "failure mode": "AF"},
        ],
        "specification: {mean_strength: 18 MPa, min_strength: 4.8 kN, max_cv: 10 %,"
        " cohesive_share: 80 %}",
    )
    wild = {("wild", rule) for rule in ("min_strength", "max_cv", "cohesive_share")}
    assert failures(reduced) == {("weak", "mean_strength"), *wild}
    table = reduced_tables(reduced)["acceptance"].set_index(["batch", "rule"])
    assert len(table) == 12
    assert table.loc[("wild", "max_cv"), ["limit", "value"]].tolist() == approx([10, 20])
    assert table.loc[("good", "min_strength"), ["limit", "unit"]].tolist() == [4800, "N"]


def test_other_batches_are_tested_and_stay_out_of_the_allowable(reduce):
    alone = reduce(QUALIFIED).levels.iloc[0]
    reduced = reduce([*QUALIFIED, {"batch": "A", "tau": 22}, {"batch": "B", "tau": 18}], BASELINE)
    assert failures(reduced) == {("B", "equivalence_mean"), ("B", "equivalence_minimum")}
    limits = [one.limit for one in reduced.acceptance.judgements if one.batch == "A"]
    assert limits == approx([22 - k * alone["sd_tau_MPa"] for k in (0.8525, 2.5286)], rel=1e-4)
    level = reduced.levels.iloc[0]
    assert (level["n"], level["basis_n"], level["b_basis_N"]) == (28, 18, alone["b_basis_N"])
    assert "without batches A and B" in level["basis_note"] and not level["b_is_estimate"]


@pytest.mark.parametrize(
    ("old", "new", "description"),
    [
        ({}, {"overlap": 12.7, "width": 25.4}, ""),
        ({"Supplier": "old"}, {"Supplier": "new"}, ""),
        ({"bondline": 0.2}, {"bondline": 0.5}, ""),
        ({}, {}, "factors: [batch]"),
    ],
)
def test_a_batch_in_a_series_or_level_of_its_own_is_still_tested(reduce, old, new, description):
    groups = [*(group | old for group in QUALIFIED), {"batch": "B", "tau": 18} | new]
    reduced = reduce(groups, BASELINE + description)
    assert ("B", "equivalence_mean") in failures(reduced)
    assert "against 18 specimens" in reduced.acceptance.notes[0].lower()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({}, {"overlap": 25}),
        ({"adhesive": "a"}, {"adhesive": "b"}),
        ({TIME: 0}, {TIME: 500}),
        ({"thickness": 1.6}, {"thickness": 3}),
    ],
)
def test_a_batch_without_a_like_baseline_gets_no_pass(reduce, old, new):
    groups = [*(group | old for group in QUALIFIED), {"batch": "B", "tau": 22} | new]
    found = reduce(groups, BASELINE).acceptance
    assert (found.verdict, found.judgements) == ("incomplete", ())


def test_a_baseline_names_the_batch_column_by_its_header(reduce):
    lots = [{"Lot": "Q", "tau": 22, "Supplier": "old"}, {"Lot": "N", "tau": 18, "Supplier": "new"}]
    assert ("N", "equivalence_mean") in failures(reduce(lots, "baseline: {Lot: Q}"))


def test_a_weak_batch_is_named_without_a_baseline(reduce):
    reduced = reduce([*QUALIFIED, {"batch": "B", "tau": 17.6, "n": 3}])
    assert "batch B is 20 % weaker" in reduced.levels["basis_note"][0]
    assert reduced.levels["b_is_estimate"][0]


def test_accept_sets_its_exit_status(tmp_path, cli):
    def run(tau, description, status, *flags):
        folder = typed(tmp_path, [*QUALIFIED, {"batch": "L7", "tau": tau}], description)
        return cli("accept", folder, *flags, status=status)

    assert "nothing to judge" in run(22, "", 1).err
    assert run(22, BASELINE, 0).out.startswith("Pass: batch L7 is equivalent")
    rows = strict_json(run(19, BASELINE, 3, "--json").out)
    assert [(row["batch"], row["result"]) for row in rows] == [("L7", "fail")] * 2
    lacking = run(22, BASELINE + "specification: {cohesive_share: 80 %}", 1)
    assert "failure modes" in lacking.err and "Pass" not in lacking.out


def test_retention_and_crossings_stay_within_the_tested_range(reduce):
    taus = {0: 25, 500: 22.5, 1000: 17.5, 2000: 15}
    (study,) = reduce([{TIME: t, "tau": tau} for t, tau in taus.items()]).conditions
    (curve,) = study.curves
    assert retention(curve) == approx({0: 100, 500: 90, 1000: 70, 2000: 60})
    assert [(one.retention_pct, one.value) for one in curve.crossings] == [(80, approx(750))]
    assert "between 500 h and 1000 h (near 750 h)" in curve.sentence


@pytest.mark.parametrize(
    ("unit", "values"),
    [("°C", (-40, 0, 20, 80)), ("°F", (-40, 20, 75, 180)), ("K", (230, 270, 295, 350))],
)
def test_temperature_is_measured_against_the_room_in_both_directions(reduce, unit, values):
    taus = (15, 26, 25, 10)
    groups = [
        {f"Test temperature ({unit})": t, "tau": tau} for t, tau in zip(values, taus, strict=True)
    ]
    (curve,) = reduce(groups).conditions[0].curves
    assert list(retention(curve).values()) == approx([60, 104, 100, 40])
    assert [one.retention_pct for one in curve.crossings] == [80, 50, 80]
    assert f"highest at {values[1]} {unit}" in curve.sentence


def test_a_named_baseline_goes_before_the_default(reduce):
    groups = [{TIME: t, "tau": tau} for t, tau in {0: 20, 24: 25, 500: 15}.items()]
    (curve,) = reduce(groups, f"baseline: {{{TIME}: 24}}").conditions[0].curves
    assert retention(curve) == approx({0: 80, 24: 100, 500: 60})


@pytest.mark.parametrize("control", [23, ""])
def test_one_control_serves_every_ageing_temperature_but_no_other_adhesive(reduce, control):
    groups = [{"adhesive": "a", HEAT: control, TIME: 0, "tau": 20}]
    groups += [
        {"adhesive": adhesive, HEAT: heat, TIME: t, "tau": 20 - heat * t / 10_000}
        for adhesive, heat in (("a", 50), ("a", 70), ("b", 70))
        for t in (500, 1000)
    ]
    reduced = reduce(groups)
    mild, hot, other = reduced.conditions[0].curves
    assert retention(mild) == approx({0: 100, 500: 87.5, 1000: 75})
    assert retention(hot) == approx({0: 100, 500: 82.5, 1000: 65})
    assert retention(other) == {500: None, 1000: None} and "`baseline`" in other.sentence
    assert len(reduced_tables(reduced)["conditions"]) == 7


def test_named_conditions_are_measured_against_their_control(reduce):
    taus = {"salt spray": 15, "control": 20, "humid": 18}
    reduced = reduce([{"Exposure": name, "tau": tau} for name, tau in taus.items()])
    table = reduced_tables(reduced)["conditions"].set_index("value")
    assert table["retention_pct"].to_dict() == approx(
        {"salt spray": 75, "control": 100, "humid": 90}
    )


def test_a_bondline_has_a_best_value_and_no_default_baseline(reduce):
    groups = [{"bondline": t, "tau": tau} for t, tau in {0.1: 20, 0.3: 25, 1: 18}.items()]
    reduced = reduce(groups)
    (curve,) = reduced.conditions[0].curves
    assert "highest at 0.3 mm" in curve.sentence and curve.baseline == ""
    assert "through 80 % between 0.3 mm and 1 mm." in curve.sentence
    assert reduced.levels["b_basis_pooled_N"].isna().all()


def test_specimens_that_fell_apart_count_and_give_no_allowable(reduce):
    groups = [{TIME: 0, "tau": 20}, {TIME: 500, "tau": 10, "n": 3}, {TIME: 500, "tau": 0, "n": 2}]
    reduced = reduce(
        [*groups, {TIME: 1000, "tau": 0}],
        "specification: {min_strength: 5 MPa, max_cv: 10 %}\n"
        "defaults: {thickness: 2, bondline: 0.2}",
    )
    levels = reduced.levels
    assert levels["mean_tau_red_MPa"].tolist() == approx([levels["k"][0] * x for x in (20, 6, 0)])
    assert levels["b_basis_N"].notna().tolist() == [True, False, False]
    assert "2 of 5 specimens fell apart" in levels["basis_note"][1]
    assert retention(reduced.conditions[0].curves[0]) == approx({0: 100, 500: 30, 1000: 0})
    assert reduced.acceptance.verdict == "fail"


def test_scatter_is_pooled_over_conditions_and_never_over_adhesives(reduce):
    groups = [
        {
            "adhesive": adhesive,
            "Condition": name,
            "batch": list("123" * 6),
            "n": 18,
            "tau": tau,
            "cv": sd / tau,
        }
        for adhesive, sd in (("a", 1), ("b", 2))
        for name, tau in (("CTD", 26), ("RTD", 24))
    ]
    levels = reduce(groups).levels
    k = stats.nct.ppf(0.95, 34, stats.norm.ppf(0.9) * np.sqrt(18)) / np.sqrt(18)
    expected = levels["mean_tau_MPa"] - k * levels["sd_tau_MPa"]
    assert levels["b_basis_pooled_MPa"].tolist() == approx(expected.tolist())
    assert not levels["pooled_is_estimate"].any()


def test_effects_name_the_factor_that_matters(reduce):
    surfaces = {"wiped": 16, "abraded": 20, "etched": 24}
    groups = [
        {"adhesive": a, "Surface": s, "tau": tau} for a in "AB" for s, tau in surfaces.items()
    ]
    effects = reduce(groups).effects
    assert {one.term: one.matters for one in effects.terms} == {
        "Surface": True,
        "adhesive": False,
        "adhesive:Surface": False,
    }
    assert effects.terms[0].variance_pct == approx(100 - effects.scatter_pct)
    assert effects.sentence.startswith("Surface matters most (95 %")


def test_a_pure_interaction_leads_the_sentence(reduce):
    taus = {("A", "wiped"): 16, ("A", "etched"): 24, ("B", "wiped"): 24, ("B", "etched"): 16}
    effects = reduce(
        [{"adhesive": a, "Surface": s, "tau": t} for (a, s), t in taus.items()]
    ).effects
    assert effects.sentence.startswith("The effect of adhesive depends on Surface")
    assert "no clear effect" not in effects.sentence


def test_factors_that_are_not_crossed_say_so(reduce):
    pairs = (("A", "wiped"), ("B", "etched"))
    reduced = reduce([{"adhesive": a, "Surface": s, "tau": 20} for a, s in pairs])
    assert reduced.effects is None
    assert "each adhesive has only one Surface" in reduced.not_run[0].reason


def test_equal_stresses_on_inch_and_metric_coupons_do_not_differ(reduce):
    inch = {"adhesive": "b", "overlap": 12.7, "width": 25.4}
    reduced = reduce([{"adhesive": "a", "tau": 22, "cv": 0.01}, inch | {"tau": 22, "cv": 0.01}])
    (row,) = reduced_tables(reduced)["comparisons"].to_dict("records")
    assert row["high_N"] < 0 and row["difference_MPa"] == approx(0, abs=1e-9)
    assert row["low_MPa"] < 0 < row["high_MPa"] and not row["differs"]


def test_close_overlaps_of_one_series_are_compared_apart(reduce):
    groups = [{"adhesive": a, "overlap": size, "tau": 10} for a in "ab" for size in (50, 54)]
    assert [one.overlap_mm for one in reduce(groups).comparisons] == [50, 54]


@pytest.mark.parametrize(
    ("modes", "status"),
    [
        (["95% CF 5% AF"] * 5, "passed"),
        (["60% CF 40% AF"] * 3 + ["40% CF 60% AF"] * 2, "passed"),
        (["CF"] * 19 + ["AF"], "passed"),
        (["CF"] * 3 + ["AF"] * 2, "failed"),
        (["CF"] * 3 + ["SF"] * 2, "failed"),
    ],
)
def test_only_specimens_that_fail_in_different_ways_are_a_mixed_population(reduce, modes, status):
    checks = reduce([{"tau": 20, "n": len(modes), "failure mode": modes}]).diagnostics
    assert checks.set_index("diagnostic")["status"]["mixed-failure-modes"] == status


@pytest.mark.parametrize(
    ("joint", "bonds"), [("double-lap", 2), ("double-strap", 2), ("bonded-strip", 1)]
)
def test_stresses_share_the_force_among_the_bonds(reduce, joint, bonds):
    level = reduce([{"joint": joint, "tau": 20}]).levels.iloc[0]
    assert level["mean_tau_MPa"] == approx(20 / bonds)
    assert level["b_basis_MPa"] == approx(20 / bonds * (1 - 3.407 * 0.04), rel=1e-4)


def test_one_factor_needs_no_statsmodels(tmp_path):
    folder = typed(tmp_path, [{TIME: t, "tau": 20} for t in (0, 100, 200)])
    code = "import sys, lapshear; lapshear.analyse(sys.argv[1]).levels; print(*sys.modules)"
    assert "statsmodels" not in shell(sys.executable, "-c", code, folder).stdout


def test_the_ageing_example_is_its_scripts_and_shows_the_scripts_truth(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    script = runpy.run_path(str(ROOT / "scripts" / "make_ageing_campaign.py"))
    script["make"](tmp_path)
    assert tree(tmp_path) == tree(EXAMPLES / "synthetic-ageing")
    curves = analyse(tmp_path)._reduced.conditions[0].curves
    for treatment, curve in zip(script["TREATMENTS"], curves, strict=True):
        error = script["SCATTER"] * np.sqrt(2 / script["REPLICATES"])
        truth = {hours: 100 * treatment.retention(hours) for hours in script["HOURS"]}
        assert retention(curve) == approx(truth, rel=3 * error)


def test_one_duration_at_several_temperatures_is_a_curve_against_temperature(reduce):
    groups = [{HEAT: heat, TIME: 500, "tau": tau} for heat, tau in ((60, 19), (90, 16), (120, 8))]
    (study,) = reduce([{HEAT: 23, TIME: 0, "tau": 20}, *groups]).conditions
    assert retention(study.curves[0]) == approx({23: 100, 60: 95, 90: 80, 120: 40})


def test_panels_that_differ_widen_retention_unless_every_time_shares_them(reduce):
    def width(label):
        groups = [
            {TIME: t, "batch": label.format(t=t, i=i), "tau": tau * share, "cv": 0.01}
            for t, tau in ((0, 20), (500, 16))
            for i, share in enumerate((0.95, 1, 1.05))
        ]
        point = reduce(groups).conditions[0].curves[0].points[1]
        return point.retention_high_pct - point.retention_low_pct

    by_panel_means = 2 * stats.t.ppf(0.975, 4) * 80 * 0.05 * np.sqrt(2 / 3)
    assert width("P{t}-{i}") == approx(by_panel_means, rel=0.01)
    assert width("P{i}") < by_panel_means / 2


def test_a_verdict_tells_a_value_from_its_limit_in_the_units_that_are_shown(findings):
    groups = [{"batch": "L7", "tau": 17.234}]  # 2499.6 psi
    found = findings(groups, "specification: {mean_strength: 2500 psi}").acceptance
    assert "mean 17.23 MPa under 17.24 MPa" in say(found.sentence)
    assert "mean 2499.6 psi under 2500.0 psi" in US.say(found.sentence)


def test_a_verdict_names_a_series_by_its_label(findings):
    groups = [{"bondline": 0.254, "tau": 20}, {"bondline": 0.508, "tau": 15}]
    reduced = findings(groups, "specification: {mean_strength: 18 MPa}")
    assert US.say(reduced.acceptance.sentence).startswith("Fail: bondline 0.02 in misses")
    assert "bondline 0.01 in is stronger" in US.say(reduced.comparisons[0].sentence)
    word, sentence = verdict(reduced.acceptance.judgements[:1], ())
    assert (word, say(sentence)) == ("pass", "Pass: the sample meets the specification.")


def test_a_curve_has_a_part_for_each_sentence_and_labels_that_convert(findings):
    groups = [{"bondline": t, "tau": tau} for t, tau in {0.127: 20, 0.254: 25, 1.27: 18}.items()]
    (curve,) = findings(groups).conditions[0].curves
    codes = [part.code for part in curve.sentence.parts]
    assert codes == ["strength-highest", "strength-falls-from-best", "strength-lowest"]
    assert [US.say(point.label) for point in curve.points] == ["0.005 in", "0.01 in", "0.05 in"]


def test_effects_carry_their_factors_names_and_numbers(findings):
    taus = {("A", 0): 20, ("A", 500): 12, ("B", 0): 21, ("B", 500): 13}
    reduced = findings([{"adhesive": a, TIME: t, "tau": tau} for (a, t), tau in taus.items()])
    effects = reduced.effects
    assert (effects.factors, effects.names) == ((TIME, "adhesive"), ("Exposure", "adhesive"))
    assert [term.factors for term in effects.terms] == [(TIME,), ("adhesive",), ("adhesive", TIME)]
    assert [cell.values for cell in effects.cells] == [(0, None), (500, None)] * 2
    assert worded(effects.cells[1].labels) == ("500 h", "A")
    assert reduced.conditions[0].name == "Exposure"
    columns = ["term", "p_value", "variance_pct", "df", "f", "matters"]
    assert list(reduced_tables(reduced)["effects"])[:6] == columns
