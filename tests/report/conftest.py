"""A campaign of each kind, from known strengths, and its report."""

import functools

import numpy as np
import pytest

import lapshear
from campaigns import CR1_AV119, EXAMPLES, write_campaign

AREA = 12.5 * 25
# Five specimens about their mean, with a standard deviation of 3.16 %.
SCATTER = 1 + 0.02 * np.array([-2, -1, 0, 1, 2])
RETENTION = {-40: 0.75, -20: 0.85, 0: 0.95, 23: 1, 60: 0.76, 80: 0.48, 100: 0.22, 120: 0.1}
SURFACES = {"wiped": 15, "etched": 19, "ground": 23}
FIVE = """\
Specimen,Test temperature (°C),Overlap (in),Width (in),Load (lbf),Failure mode,Exclude
A-1,23,0.499,0.997,1450,CF,
A-2,23,0.5,1,1500,CF,
A-3,23,0.5,1,1550,90% CF 10% AF,
A-4,23,0.5,1,600,AF,slipped 5 mm in the grips
A-5,23,0.5,1,1525,CF,
A-6,23,0.5,1,1475,CF,
"""
CERTIFIED = """\
title: Incoming epoxy, 50 mm cartridge
defaults: {adhesive: EA 9309, adherend: 2024-T3, thickness: 0.063 in}
specification: {mean_strength: 2500 psi, min_strength: 2200 psi}
report: {laboratory: North lab, customer: Acme, standard: ASTM D1002, test_speed: 1.3 mm/min}
"""


def table(headers, strengths):
    """`strengths` maps the values under `headers` to a mean in MPa."""
    rows = [f"{','.join(headers)},overlap,width,force"]
    for values, mean in strengths.items():
        rows += [f"{','.join(map(str, values))},12.5,25,{f:.0f}" for f in AREA * mean * SCATTER]
    return "\n".join(rows) + "\n"


CAMPAIGNS = {
    "temperature": (
        table(["Test temperature (°C)"], {(t,): 25 * share for t, share in RETENTION.items()}),
        CR1_AV119,
    ),
    "bondline": (table(["Bondline (mm)"], {(0.127,): 20, (0.254,): 25, (0.508,): 18}), ""),
    "effects": (
        table(
            ["Surface", "adhesive"],
            {(s, a): mean + (a == "B") for s, mean in SURFACES.items() for a in "AB"},
        ),
        "",
    ),
    "comparison": (table(["adhesive"], {("tape of 5 mm",): 18, ("B",): 22}), ""),
    "acceptance": (
        table(["batch"], {("Q1",): 22, ("Q2",): 22, ("Q3",): 22, ("X",): 17}),
        "baseline: {batch: [Q1, Q2, Q3]}\nspecification: {mean_strength: 18 MPa}",
    ),
    "fell apart": (
        table(["Exposure (h)"], {(0,): 20, (500,): 10, (1000,): 0}),
        "specification: {mean_strength: 8 MPa}",
    ),
    "test": (table(["adhesive"], {("A",): 20}), ""),
    "certified": (FIVE, CERTIFIED),
}


@pytest.fixture(scope="session")
def campaign(tmp_path_factory):
    """The folder of one of these, or of an example."""

    @functools.cache
    def folder(name):
        if name not in CAMPAIGNS:
            return EXAMPLES / name
        return write_campaign(tmp_path_factory.mktemp("campaign"), *CAMPAIGNS[name])

    return folder


@pytest.fixture(scope="session")
def report(campaign, tmp_path_factory):
    """The folder of its results."""

    @functools.cache
    def folder(name):
        return lapshear.analyse(campaign(name)).write(tmp_path_factory.mktemp("report")).parent

    return folder
