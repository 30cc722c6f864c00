"""Service life and lots over time, against published figures, known truths and stated rates."""

import runpy
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import lapshear
from campaigns import EXAMPLES, ROOT, tree, write_campaign
from lapshear.wording import say
from pages import first_screen, needs_printer, printed, words
from shared_files import SHARED, needs_shared

made = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("experiments.py"))))
STRENGTH, HEAT, TIME, TRUE = made.STRENGTH, made.HEAT, made.TIME, made.TRUE
AT_40 = {"service_temperature": "40 °C"}


def life(table, **question):
    return made.analysed(table, life=AT_40 | question).life.set_index("quantity")


def ageing(**more):
    return made.ageing(np.random.default_rng(4), **more)


# Service life


@needs_shared
@pytest.mark.parametrize(
    ("retention", "index", "hours"),
    [(70, (25.6, 19.3, 31.7), 10_100), (50, (32.8, 26.7, 38.7), 32_400)],
)
def test_adhesive_bond_b(retention, index, hours):
    table = pd.read_csv(SHARED / "measured" / "adhesive-bond-b.csv")
    description = {"life": AT_40 | {"retention": f"{retention} %"}}
    found = lapshear.analyse(table, description=description).life.set_index("quantity")
    assert tuple(found.loc["thermal_index_C", ["value", "low", "high"]]) == approx(index, abs=0.3)
    assert found["value"]["life_h"] == approx(hours, rel=0.002)
    assert found["value"]["activation_energy_eV"] == approx(1.285, abs=0.001)


def test_the_example_is_its_scripts_and_holds_the_scripts_truth(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    script = runpy.run_path(str(ROOT / "scripts" / "make_life_campaign.py"))
    script["make"](tmp_path)
    assert tree(tmp_path) == tree(EXAMPLES / "synthetic-life")
    found = lapshear.analyse(tmp_path).life.set_index("quantity")
    for quantity, true in (
        ("life_h", script["HALF_LIFE"]),
        ("activation_energy_eV", script["ENERGY"]),
    ):
        assert found["low"][quantity] < true < found["high"][quantity]


def test_intervals_hold_the_truth_where_whole_sets_of_specimens_stray():
    assert made.life_coverage(1.5, 40).min() >= 0.85  # three standard errors


def test_the_life_at_the_thermal_index_is_the_service_time_in_any_units():
    table = ageing()
    index = life(table, service_time="10 years")["value"]["thermal_index_C"]
    other = table.assign(**{HEAT: 1.8 * table[HEAT] + 32, TIME: table[TIME] / 24})
    other = other.rename(columns={HEAT: "Oven (°F)", TIME: "Exposure (days)"})
    found = life(other, service_temperature=f"{index + 273.15:.4f} K")
    assert found["value"]["life_h"] == approx(87_660, rel=1e-3)


def test_each_adhesive_has_its_own_life():
    tougher = replace(TRUE, log_life=TRUE.log_life + 1).mean
    table = pd.concat([ageing().assign(adhesive="A"), ageing(mean=tougher).assign(adhesive="B")])
    found = life(table).loc["life_h"].set_index("series")["value"]
    assert found["B"] / found["A"] == approx(np.e, rel=0.15)


@pytest.mark.parametrize(
    ("mean", "reason"),
    [
        (lambda c, t: 22 + 0 * t, "does not clearly fall"),
        (lambda c, t: 22 + t / 500, "does not clearly fall"),
        (lambda c, t: TRUE.mean(c, t) * np.where(t > 0, 1.5, 1), "follows another curve"),
        (
            lambda c, t: TRUE.mean(np.select([c == 75, c == 90], [65, 95], c), t),
            "no Arrhenius line",
        ),
        (lambda c, t: TRUE.mean(75 + (75 - c) / 3, t), "no faster when hotter"),
    ],
)
def test_no_life_is_given_where_the_model_does_not_hold(mean, reason):
    found = life(ageing(mean=mean))
    assert found["value"].isna().all() and reason in found["note"].iloc[0]


def test_no_life_is_given_where_the_hottest_oven_fails_in_another_way():
    table = ageing()
    found = life(table.assign(**{"Failure mode": np.where(table[HEAT] == 90, "AF", "CF")}))
    assert found["value"].isna().all() and "to adhesion at 90 °C" in found["note"].iloc[0]


def test_a_campaign_is_told_that_it_suits_a_life_or_what_it_lacks(tmp_path):
    table = ageing()
    assert "add `life:" in first_screen(made.analysed(table).write(tmp_path / "a"))
    one_oven = made.analysed(table[table[HEAT] < 70], life={"retention": "50 %"})
    assert "2 temperatures or more" in first_screen(one_oven.write(tmp_path / "b"))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("life:", (50, 1e5)),
        ("life: yes", (50, 1e5)),
        ("life:\n  service_time: 20,000 h", (50, 2e4)),
    ],
)
def test_life_may_be_asked_for_with_its_defaults(tmp_path, typed, expected):
    question = lapshear.load_campaign(write_campaign(tmp_path, ageing(), typed)).description.life
    assert (question.retention_pct, question.service_time_h) == expected


@pytest.mark.parametrize(
    "typed", ["retention: 0.7", "retention: 100 %", "service_time: 1000", "service_temperature: 40"]
)
def test_an_unclear_question_is_an_error(tmp_path, typed):
    with pytest.raises(lapshear.InputError, match=f"line 2: {typed.partition(':')[0]}"):
        lapshear.load_campaign(write_campaign(tmp_path, ageing(), f"life:\n  {typed}"))


# Lots over time


def lots(count=20, per_year=0.0, pattern="%Y-%m-%d", seed=2):
    table = made.grid(Lot=[f"L{i}" for i in range(count)], n=range(5))
    days = table.index // 5 * 30
    table["Date"] = [(date(2024, 1, 13) + timedelta(int(one))).strftime(pattern) for one in days]
    means = 23 + per_year * days.to_numpy() / 365.25
    return made.with_errors(table, np.random.default_rng(seed), {("Lot",): 0.4, (): 0.6}, means)


@pytest.mark.parametrize(("count", "baseline"), [(5, 0), (24, 0), (24, 6)])
def test_sound_lots_fall_outside_the_limits_as_often_as_is_stated(count, baseline):
    assert made.false_alarms(count, baseline, 4000)[0] == approx(0.0027, abs=0.0013)


@pytest.mark.parametrize("pattern", ["%Y-%m-%d", "%d.%m.%y", "%m/%d/%Y", "%d %b %Y"])
def test_a_drift_is_the_line_through_the_lots_and_stands_beside_a_pass(pattern, tmp_path):
    table = lots(per_year=-1.5, pattern=pattern)
    limits = {"mean_strength": "19 MPa", "min_strength": "16 MPa"}
    analysis = made.analysed(table[::-1], specification=limits)
    line = stats.linregress(
        np.arange(20) * 30 / 365.25, table.groupby(table.index // 5)[STRENGTH].mean()
    )
    (found,) = analysis.drift.to_dict("records")
    assert (found["slope_MPa_per_year"], found["p_value"]) == approx((line.slope, line.pvalue))
    reached = date(2024, 1, 13) + timedelta(round(365.25 * (19 - line.intercept) / line.slope))
    assert found["reaches_limit"] == str(reached) and analysis.accepted
    assert found["ppk"] == approx((table[STRENGTH].mean() - 16) / (3 * table[STRENGTH].std()))
    assert "The 20 lots drift" in first_screen(analysis.write(tmp_path))


def test_a_weak_lot_signals_and_does_not_widen_the_limits():
    table = lots()
    sound = made.analysed(table).lots
    table.loc[table["Lot"] == "L7", STRENGTH] -= 4
    found = made.analysed(table).lots.set_index("batch")
    assert not sound["signal"].any() and found["signal"]["L7"] == "below the limit"
    assert found["lower_limit_MPa"]["L8"] == approx(sound["lower_limit_MPa"][8], abs=0.15)


def test_numbered_lots_without_dates_drift_by_the_lot():
    analysis = made.analysed(
        lots(per_year=-3).drop(columns="Date"), specification={"mean_strength": "15 MPa"}
    )
    (found,) = analysis.drift.to_dict("records")
    assert found["low"] < -3 * 30 / 365.25 < found["high"] and np.isnan(found["slope_MPa_per_year"])
    assert "more lots" in say(analysis._reduced.lots[0].sentence)


def test_dates_that_may_have_day_or_month_first_give_no_yearly_drift():
    table = lots(8).assign(Date=lambda t: [f"01/{i // 5 + 1:02d}/2024" for i in t.index])
    analysis = made.analysed(table)
    assert analysis.drift["slope_MPa_per_year"].isna().all()
    assert any("day or the month first" in one.message for one in analysis.campaign.problems)


def test_accept_tells_of_a_drift(cli, tmp_path):
    settings = "defaults: {overlap: 12.5, width: 25}\nspecification: {mean_strength: 19 MPa}"
    assert (
        "lots drift" in cli("accept", write_campaign(tmp_path, lots(per_year=-1.5), settings)).out
    )


@needs_printer
def test_each_lots_certificate_is_one_sheet_with_all_its_specimens(tmp_path):
    analysis = made.analysed(lots(6), specification={"mean_strength": "19 MPa"})
    page = analysis.write(tmp_path / "out").parent / "certificate.html"
    assert [f"lot L{i}" in sheet for i, sheet in enumerate(printed(page, tmp_path))] == [True] * 6
    assert all(f"{value:.1f}" in words(page) for value in lots(6)[STRENGTH].round(1)[::7])


@needs_printer
def test_a_life_prints_with_its_answer_and_both_plots_on_the_first_sheet(tmp_path):
    page = lapshear.analyse(EXAMPLES / "synthetic-life").write(tmp_path / "out")
    first = printed(page, tmp_path)[0]
    assert "thermal index is" in first and "Arrhenius line" in first and "not measured" in first
