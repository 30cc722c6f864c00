import pandas as pd
import pytest

from lapshear.records.columns import kinds
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind

SET = ["0", "0", "250", "250", "500", "500"]
CASES = {
    kinds.is_validity: [("Valid?", ["yes", "no"]), ("Gültig", ["ja"]), ("Include in mean", ["1"])],
    kinds.is_status: [("Test status", ["done", "invalid"]), ("OK", ["y", "n"])],
    kinds.is_verdict: [("Pass/Fail", ["pass", "fail"]), ("Ergebnis", ["i.O.", "n.i.O."])],
    kinds.is_fracture: [("Cohesive failure (%)", ["100", "80"]), ("Failure location", ["grip"])],
    kinds.is_area: [("Bond area", ["312.5"]), ("Klebfläche [mm²]", ["625"]), ("A0_mm2", ["625"])],
    kinds.is_panel: [("Panel ID", ["A", "B"]), ("Platte Nr.", ["101"]), ("Plate", ["P1", "P2"])],
    kinds.is_block: [("Block", ["I", "II"]), ("Whole plot no.", ["1", "2"])],
    kinds.is_position: [
        ("Pos.", ["1", "2"]),
        ("Location in panel", ["A", "B"]),
        ("Lage", ["Rand", "Mitte"]),
        ("Strip", [*"123123"]),
    ],
    kinds.is_temperature: [("T (°C)", SET), ("Operating temp.", SET), ("Oven", ["60 °C", "80°C"])],
    kinds.is_cycles: [("No. of cycles", SET), ("Zyklenzahl", SET), ("Shock", ["10 cycles"])],
    kinds.is_test_duration: [("Time (s)", ["45", "46", "45", "46"]), ("Prüfzeit", ["31", "95"])],
    kinds.is_time: [("Time", SET), ("Weeks", SET), ("Run time (h)", SET), ("Durée", ["7 jours"])],
    kinds.is_humidity: [("RH (%)", ["50", "95"]), ("Luftfeuchte", ["50"])],
    kinds.is_remarks: [("Anmerkung", ["-"]), ("What happened", ["", "fell apart"])],
    kinds.is_bookkeeping: [("Time", ["9:00", "13:00"]), ("Run no.", SET), ("Prüfdatum", ["x"])],
    kinds.is_result: [("Cycles to failure", SET), ("Tg (°C)", SET), ("Peak 2 (kN)", ["6", "7"])],
}


def column(header, cells):
    return Column(f"extra:{header}", header, pd.Series(cells))


@pytest.mark.parametrize(("kind", "rule"), kinds.RULES, ids=lambda x: getattr(x, "__name__", ""))
def test_each_rule_decides_its_cases(kind, rule):
    for header, cells in CASES[rule]:
        assert rule(column(header, cells)), header
        assert kinds.kind_of_column(column(header, cells)) is kind, header


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Panel", ["sanded", "peel ply"]),
        ("Plate", ["DC04", "Al6061"]),
        ("Panel supplier", ["A", "B"]),
        ("Location", ["Florida", "Arizona"]),
        ("Defect position", ["1", "2"]),
        ("Use", ["indoor", "marine"]),
        ("Surface", ["1", "2"]),
        ("Treatment no.", ["1", "2"]),
        ("Number of plies", ["4", "8"]),
        ("Strain rate (1/s)", ["0.1", "10"]),
        ("Heating rate (°C/min)", ["2", "5"]),
        ("Sample", [*"111222"]),
        ("Laminate", ["A", "B"]),
        ("System", ["1K", "2K"]),
        ("Weave", ["2D", "3D"]),
        ("Plasma (W)", ["100", "200"]),
        ("Time", ["before", "after"]),
    ],
)
def test_look_alikes_are_left_to_their_values(header, cells):
    assert kinds.kind_of_column(column(header, cells)) is ColumnKind.UNKNOWN
