"""No size is given that an adherend or a test speaks against."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from campaigns import CR1_AV119, replicated, size, strict_json, write_campaign
from lapshear import InputError, analyse
from lapshear.analysis.design import paper_overlap, paper_sizing
from lapshear.analysis.results.recommendation import Breakage, DesignCurve, Recommendation
from lapshear.findings import NOTHING, Quantity
from lapshear.wording import say

# Without moduli no model runs, so these campaigns are quick.
SHEET = """
defaults: {adherend: sheet, thickness: %s}
materials: {sheet: {yield_strength: %s, tensile_strength: %s}}
"""
OVERLAPS = [10, 20, 30, 40, 50]


def plateau(x):
    return 10500 * np.tanh(x / 18)


def joined(*tables, **columns):
    sizes = [len(table["overlap"]) for table in tables]
    whole = {
        name: np.concatenate(
            [np.broadcast_to(t[name], n) for t, n in zip(tables, sizes, strict=True)]
        )
        for name in tables[0]
    }
    return whole | {name: np.repeat(values, sizes) for name, values in columns.items()}


@pytest.fixture(scope="module")
def thin(tmp_path_factory):
    table = replicated(lambda x: 5400 * np.tanh(x / 10), [5, 10, 15, 25, 40], cv=0.015)
    return write_campaign(tmp_path_factory.mktemp("thin"), table, SHEET % (1, 130, 220))


def test_a_sheet_is_widened_until_it_stays_elastic(thin):
    analysis = analyse(thin)
    for load, width in (("12 kN", 92.4), ("4.5 kN", 34.7)):
        (found,) = analysis.size(load).values()
        assert (found.required_overlap_mm, found.required_width_mm) == (None, width)
        assert found.at_overlap_mm < 10 and found.extrapolated == (width > 50)


def test_yield_may_be_allowed_but_never_breaking(thin):
    analysis = analyse(thin)
    (found,) = analysis.size(4500, allow_yield=True).values()
    assert 10 < found.required_overlap_mm < 25 and "yields" in " ".join(found.warnings)
    (found,) = analysis.size(12000, allow_yield=True).values()
    assert found.required_overlap_mm is None and 12000 / found.required_width_mm < 220


def test_the_answer_comes_first_and_the_papers_size_is_checked_too(cli, thin):
    first, *rest = cli("recommend", thin, "--load", "12kN").out.splitlines()
    assert "92.4 mm" in first and "is not given" in "".join(rest)
    assert (
        strict_json(cli("recommend", thin, "--load", "12kN", "--json").out)[0]["paper_sizing"]
        is None
    )
    assert (
        "7.1 mm, where the adherend starts to yield" in cli("recommend", thin).out.splitlines()[0]
    )
    assert "25 mm (1 × the width)" in cli("recommend", thin, "--allow-yield").out.splitlines()[0]


def test_the_weaker_adherend_counts_by_whichever_strength_it_has(tmp_path):
    description = """
defaults: {adherend: steel, adherend_2: laminate, thickness: 2, thickness_2: 1}
materials: {steel: {yield_strength: 300}, laminate: {tensile_strength: 280}}
"""
    analysis = analyse(write_campaign(tmp_path, replicated(plateau, OVERLAPS), description))
    for allow_yield in (False, True):
        (found,) = analysis.size(8400, allow_yield=allow_yield).values()
        assert found.required_width_mm == 30


@pytest.mark.parametrize("role", ["calibration", "validation"])
def test_wide_joints_that_are_weaker_lower_sizes_at_their_width_alone(tmp_path, role):
    narrow = replicated(plateau, OVERLAPS, cv=0.02)
    wide = replicated(lambda x: 0.7 * 4 * plateau(x), [25], cv=0.02) | {"width": 100}
    alone = analyse(write_campaign(tmp_path / "a", narrow))
    both = analyse(write_campaign(tmp_path / "b", joined(narrow, wide, role=["calibration", role])))
    assert alone.size(26000, 100)["all"].required_overlap_mm < 20
    found = both.size(26000, 100)["all"]
    assert found.required_overlap_mm > 25 and "Width matters" in " ".join(found.warnings)
    assert both.size(26000, 110)["all"].extrapolated
    usual = [one.size(7000)["all"].required_overlap_mm for one in (alone, both)]
    assert usual[0] == usual[1]


def test_a_weak_validation_level_lowers_every_size(tmp_path):
    weak = replicated(lambda x: 0.8 * plateau(x), [30], seed=1)
    table = joined(replicated(plateau, OVERLAPS), weak, role=["calibration", "validation"])
    found = analyse(write_campaign(tmp_path, table)).size(8000)["all"]
    assert found.required_overlap_mm > 35 and "under what was expected" in " ".join(found.warnings)


def test_a_width_past_twice_the_tested_one_is_extrapolated(tmp_path):
    analysis = analyse(write_campaign(tmp_path, replicated(plateau, OVERLAPS)))
    assert [analysis.size(5000, b)["all"].extrapolated for b in (25, 50, 51)] == [
        False,
        False,
        True,
    ]
    assert analysis.size("200 kN", safety_factor=2)["all"].extrapolated


def test_a_falling_load_is_said_and_bounds_the_overlap_from_above(cli, tmp_path):
    curve = lambda x: np.interp(x, [10, 20, 30, 50, 75], [5500, 9000, 10500, 8900, 6500])  # noqa: E731
    folder = write_campaign(tmp_path, replicated(curve, [10, 20, 30, 50, 75], cv=0.02))
    found = analyse(folder).recommendations["all"]
    assert (found.overlap_mm, found.limited_by) == (30, "falling load")
    assert found.fall_pct == approx(38, abs=2.5)
    assert "plateau" not in cli("recommend", folder).out
    assert "Keep the overlap under 5" in cli("recommend", folder, "--load", "8kN").out
    assert paper_overlap(found, 60) is None


@pytest.mark.parametrize("zeros", [[7], [5, 6, 7, 8, 9]])
def test_specimens_that_fell_apart_give_no_size_and_no_law(tmp_path, zeros):
    table = replicated(plateau, OVERLAPS)
    table["force"][zeros] = 0
    analysis = analyse(write_campaign(tmp_path, table, CR1_AV119))
    (found,) = analysis.size(100).values()
    assert found.required_overlap_mm is None and found.required_width_mm is None
    assert "fell apart" in found.warnings[0]
    assert analysis.cohesive_laws.empty
    assert not {"recommended", "point-stress"} & {
        *analysis.predictions[["model", "criterion"]].stack()
    }
    assert analysis.write(tmp_path / "out").is_file()


def test_an_incoming_batch_raises_no_size(tmp_path):
    strong = replicated(lambda x: 1.3 * plateau(x), OVERLAPS, seed=1)
    table = joined(replicated(plateau, OVERLAPS), strong, batch=["Q", "new"])
    both = analyse(write_campaign(tmp_path / "a", table, "baseline: {batch: [Q]}"))
    alone = analyse(write_campaign(tmp_path / "b", replicated(plateau, OVERLAPS)))
    assert both.size(8000) == alone.size(8000)


def test_the_check_stops_a_curve_that_is_too_high():
    curve = DesignCurve(overlaps_mm=(10, 50), loads=(400, 800), basis=NOTHING, tested_up_to_mm=50)
    tests = tuple(
        Breakage(x, 25, force, force) for x, force in ((10, 5000), (30, 8000), (50, 12000))
    )
    found = Recommendation(
        series="", status="", provenance="", width_mm=25, design=curve, tests=tests
    )
    assert size(found, 7000).required_overlap_mm == 14
    assert size(found, 9000).required_overlap_mm == 33.8
    assert size(found, 15000).required_width_mm == 31.3


@pytest.mark.parametrize(
    "wrong",
    [
        {"safety_factor": 0.9},
        {"safety_factor": np.nan},
        {"load": "12 mm"},
        {"load": -1},
        {"width": 0},
        {"load": [1, 2]},
    ],
)
def test_the_api_refuses_what_the_command_refuses(thin, wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        analyse(thin).size(**{"load": 1000} | wrong)


def random_campaign(rng):
    top, knee, fall = rng.uniform(150, 600), rng.uniform(8, 40), rng.choice([0, 0, 0.01])
    tables, roles = [], []
    for i, width in enumerate(rng.choice([12.5, 25, 50, 100], rng.integers(1, 4))):
        overlaps = np.sort(
            rng.choice([5, 12.5, 20, 30, 45, 70, 120], 1 if i else rng.integers(1, 7), False)
        )
        factor = width * top * (rng.uniform(0.6, 1.2) if i else 1)
        curve = lambda x, factor=factor: factor * np.tanh(x / knee) / (1 + fall * x)  # noqa: E731
        table = replicated(curve, overlaps, rng.choice([1, 3, 6]), 0.04, rng.integers(1000))
        tables.append(table | {"width": width})
        roles.append(rng.choice(["calibration", "validation"]) if i else "calibration")
    return joined(*tables, role=roles), top


@pytest.mark.parametrize("seed", range(25))
def test_no_size_breaks_a_sheet_or_contradicts_a_test(tmp_path, seed):
    rng = np.random.default_rng(seed)
    table, top = random_campaign(rng)
    elastic, ultimate = (np.array([1, 1.4]) * top * rng.uniform(0.5, 1.5)).round()
    analysis = analyse(write_campaign(tmp_path, table, SHEET % (1, elastic, ultimate)))
    (found,), specimens = analysis.recommendations.values(), analysis.specimens
    for _ in range(40):
        width, allow_yield = rng.choice([12.5, 25, 40, 50, 100, 150]), bool(rng.integers(2))
        load = top * width * rng.uniform(0.05, 1.5)
        (one,) = analysis.size(load, width, allow_yield=allow_yield).values()
        sizes = [(one.required_overlap_mm or one.at_overlap_mm, one.required_width_mm or width)]
        if paper := paper_sizing(found, load, allow_yield)[0]:
            sizes.append((paper.overlap_mm, paper.width_mm))
        if overlap := paper_overlap(found, width, load, allow_yield):
            sizes.append((overlap, width))
        for overlap, wide in sizes:
            assert load / wide <= (ultimate if allow_yield else elastic) * 1.001
            # A joint at least as wide and as long must have held, unless length does harm.
            larger = specimens[
                (specimens["width_mm"] >= wide) & (specimens["overlap_mm"] >= overlap)
            ]
            for _, rows in larger.groupby("width_mm"):
                nearest = rows[rows["overlap_mm"] == rows["overlap_mm"].min()]
                shorter = specimens[
                    (specimens["width_mm"] == rows["width_mm"].iloc[0])
                    & (specimens["overlap_mm"] < overlap)
                ]
                held = max(
                    nearest["force_N"].min(),
                    *shorter.groupby("overlap_mm")["force_N"].min().tail(1),
                    0,
                )
                exact = nearest["overlap_mm"].iloc[0] == overlap
                assert load <= (nearest["force_N"].min() if exact else held) * 1.001


def test_a_longer_joint_that_broke_under_the_load_speaks_against_shorter_ones(tmp_path):
    table = "overlap,width,force\n20,25,5000\n30,25,7800\n40,25,7400\n50,25,9000\n60,25,11000\n"
    (found,) = analyse(write_campaign(tmp_path, table)).size(7500).values()
    assert 40 < found.required_overlap_mm < 50


def test_overlaps_are_rounded_up_on_a_dense_curve_too(tmp_path):
    analysis = analyse(write_campaign(tmp_path, replicated(plateau, OVERLAPS, n=1, cv=0)))
    for load in range(5500, 10000, 100):
        overlap = analysis.size(load)["all"].required_overlap_mm
        assert overlap == round(overlap, 1)


def test_series_for_validation_alone_take_one_line(cli, tmp_path):
    table = "overlap,width,thickness,force,role\n10,25,2,4000,\n20,25,2,7000,\n"
    folder = write_campaign(tmp_path, table + "20,25,3,8000,validation\n")
    text = cli("recommend", folder, "--load", "5kN").out
    assert text.count("For 5000 N") == 1 and "without an answer: thickness 3 mm" in text


@pytest.mark.parametrize(("joint", "bonds"), [("single-lap", 1), ("double-lap", 2)])
def test_the_papers_size_counts_each_bond(tmp_path, joint, bonds):
    folder = write_campaign(
        tmp_path, replicated(plateau, OVERLAPS), f"defaults: {{joint: {joint}}}"
    )
    (found,) = analyse(folder).recommendations.values()
    paper, _ = paper_sizing(found, 5000)
    assert bonds * paper.width_mm * paper.overlap_mm * found.tau_MPa == approx(5000)


def test_loads_that_may_be_designed_to_are_rounded_down_and_a_needed_width_up():
    curve = DesignCurve(
        overlaps_mm=(10, 50), loads=(100, 200.036), basis=NOTHING, tested_up_to_mm=50
    )
    bond = Recommendation(series="", status="", provenance="", width_mm=25, design=curve)
    assert say(size(bond, 6000).warnings[0]).endswith("good for 5000 N.")

    sheet = replace(bond, yield_force_N=3000.9, ultimate_force_N=4000.9)
    assert say(size(sheet, 4500).warnings[0]) == (
        "On 25 mm width the adherend yields at 3000 N and breaks at 4000 N."
    )
    _, yields, _ = size(sheet, 3500, allow_yield=True).warnings
    assert yields.values == {"width": Quantity(29.2, "mm", "up")}


def test_what_a_curve_is_and_why_there_is_none_survive_being_worded(tmp_path):
    head = "overlap,width,thickness,force,role\n"
    rows = {
        "bound": "10,25,1,4000,\n10,25,1,4100,\n10,25,1,4300,\n",
        "mean": "10,25,2,4000,\n20,25,2,7000,\n",
        "validation": "20,25,3,8000,validation\n",
        "fell apart": "20,25,4,0,\n20,25,4,5000,\n",
    }
    analysis = analyse(write_campaign(tmp_path, head + "".join(rows.values())))
    bound, mean, *_ = every = list(analysis.recommendations.values())
    assert bound.design.is_bound and not mean.design.is_bound
    assert [one.is_validation_only for one in every] == [False, False, True, False]
