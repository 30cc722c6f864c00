"""Made-up experiments of known truth, as a lab would type them.

`python tests/statistics/experiments.py [RUNS]` prints the rates that the manual gives.
"""

import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import lapshear
from lapshear.analysis.experiments.effects import study_effects
from lapshear.analysis.experiments.samples import study_samples
from lapshear.analysis.statistics.control_chart import control_chart, ends_of_runs
from lapshear.analysis.statistics.degradation import Curve, Tests, fit_degradation
from lapshear.analysis.statistics.mixed_model import Units, codes_of

STRENGTH = "Strength (MPa)"
SIZES = {"overlap": 12.5, "width": 25}


def grid(**levels):
    return pd.DataFrame(product(*levels.values()), columns=list(levels)).drop(
        columns="n", errors="ignore"
    )


def with_errors(table, rng, sds, mean=22.0):
    """`sds` has a deviation for each tuple of columns that share an error; () is the specimens'."""
    values = np.full(len(table), 0.0) + mean
    for columns, sd in sds.items():
        codes = table.groupby(list(columns)).ngroup() if columns else np.arange(len(table))
        values += rng.normal(0, sd, codes.max() + 1)[codes]
    return table.assign(**{STRENGTH: values.round(3)})


def analysed(table, **description):
    return lapshear.analyse(table, description={"defaults": SIZES} | description)


# Designs in which no factor has any effect. Each gives a table and its settings.


def lots(rng):
    table = grid(Supplier="ABC", Lot="123", n=range(5))
    table["Lot"] = table["Supplier"] + table["Lot"]
    return with_errors(table, rng, {("Lot",): 1.0, (): 0.7}), {}


def lots_numbered_alike(rng):
    table = grid(Supplier="ABC", Lot="123", n=range(5))
    return with_errors(table, rng, {("Supplier", "Lot"): 1.0, (): 0.7}), {}


def unbalanced_lots(rng):
    table, _ = lots(rng)
    return table[np.random.default_rng(1).random(len(table)) < 0.7], {}


def blocks(rng):
    table = grid(Day=["Mon", "Tue", "Wed", "Thu"], Primer=["no", "yes"], Surface=["wipe", "blast"])
    return with_errors(table, rng, {("Day",): 2.0, (): 0.7}), {"blocks": ["Day"]}


def split_plot(rng):
    table = grid(
        Day=["Mon", "Tue", "Wed"], Cure=["slow", "usual", "fast"], Primer=["no", "yes"], n=range(2)
    )
    table["Panel"] = "P" + table.groupby(["Day", "Cure"]).ngroup().astype(str)
    sds = {("Day",): 1.0, ("Panel",): 1.0, (): 0.7}
    return with_errors(table, rng, sds), {"blocks": ["Day"]}


def unreplicated(rng):
    table = grid(**{name: ["low", "high"] for name in ("Primer", "Surface", "Cure", "Filler")})
    return with_errors(table, rng, {(): 0.7}), {}


DESIGNS = (lots, lots_numbered_alike, unbalanced_lots, blocks, split_plot, unreplicated)


def false_findings(design, runs, seed=0):
    """For each main effect, the share of experiments in which it is said to matter."""
    rng, found = np.random.default_rng(seed), []
    table, description = design(rng)
    campaign = analysed(table, **description)._reduced.campaign  # read once, for speed
    for _ in range(runs):
        forces = design(rng)[0][STRENGTH].to_numpy() * campaign.specimens["area_mm2"]
        other = replace(campaign, specimens=campaign.specimens.assign(force_N=forces))
        terms = study_effects(other, study_samples(other), 0.95).terms
        found.append({one.term: one.matters for one in terms if len(one.factors) == 1})
    return pd.DataFrame(found).mean().to_dict()


# Ageing

TRUE = Curve(initial=24, shape=0.9, energy=1.0, log_life=np.log(30_000), celsius=40, share=0.5)
OVENS = {60: (500, 1000, 2000, 4000), 75: (250, 500, 1000, 2000), 90: (100, 250, 500, 1000)}
HEAT, TIME = "Ageing temperature (°C)", "Ageing time (h)"


def ageing(rng, shared=0.0, mean=TRUE.mean, ovens=OVENS):
    places = [(23, 0), *((oven, hours) for oven, times in ovens.items() for hours in times)]
    table = pd.DataFrame(np.repeat(places, 5, axis=0), columns=[HEAT, TIME])
    means = mean(table[HEAT].to_numpy(), table[TIME].to_numpy())
    return with_errors(table, rng, {(HEAT, TIME): shared, (): 1.0}, means)


def life_coverage(shared, runs, seed=0):
    """The shares of 95 % intervals that hold the true life, thermal index and energy."""
    rng, held = np.random.default_rng(seed), []
    for _ in range(runs):
        celsius, hours, values = ageing(rng, shared).to_numpy().T
        cell = codes_of(celsius, hours)
        first = np.unique(cell, return_index=True)[1]
        units = Units(means=values, counts=np.ones(len(cell)), squares=0 * values, cell=cell)
        fit = fit_degradation(Tests(celsius[first], hours[first], units.merged()), 0.5)
        rises = (
            fit.rise_at_life(40, 30_000),
            fit.rise_at_life(TRUE.celsius_for(1e5), 1e5),
            fit.rise_at_energy(TRUE.energy),
        )
        held.append(np.array(rises) < fit.rise_allowed(0.95))
    return np.mean(held, axis=0)


# Lots


def false_alarms(count, baseline, runs, seed=0):
    """The shares of sound lots that lie outside the limits, and that end a run."""
    rng, outside, in_runs = np.random.default_rng(seed), [], []
    is_reference = np.arange(count) < baseline if baseline else None
    for _ in range(runs):
        counts = rng.integers(3, 8, count)
        means = rng.normal(22, np.sqrt(0.5**2 + 0.7**2 / counts))
        chart = control_chart(means, counts, 0.7**2, is_reference)
        outside += list((abs(means - chart.centre) > chart.half_widths)[baseline:])
        in_runs += list(ends_of_runs(np.sign(means - chart.centre))[baseline:])
    return np.mean(outside), np.mean(in_runs)


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    for count, baseline in ((6, 0), (24, 0), (24, 6), (24, 12)):
        print(
            "lots",
            count,
            baseline,
            np.round(100 * np.array(false_alarms(count, baseline, 20 * runs)), 2),
        )
    for shared in (0, 0.3, 0.6, 1.5):
        print("life", shared, np.round(100 * life_coverage(shared, runs), 1), flush=True)
    for design in DESIGNS:
        print(design.__name__, false_findings(design, runs), flush=True)
