"""The tangent, the energy, the mesh, and joints from all over practice."""

import pkgutil

import numpy as np
import pytest
from pytest import approx

from cohesive_joints import ALUMINIUM, ARALDITE, SIKAFORCE, from_practice, joint, strip
from lapshear.cohesive import completed, kernel, peaks, stages
from lapshear.cohesive.grading import Mesh
from lapshear.cohesive.kernel import banded, beams, bond, data, law
from lapshear.cohesive.solution import WHOLE_MODEL, solve
from lapshear.cohesive.structure import build
from lapshear.errors import ConvergenceError
from lapshear.mechanics.adherend import known_section_load

JOINTS = {
    "yielding lap": joint(50),
    "ductile lap": joint(25, adhesive=SIKAFORCE, adherend=ALUMINIUM),
    "unlike lap": joint(30, thickness=1.5, thickness_2=3, adherend_2=ALUMINIUM),
    "strap": joint(30, kind="single-strap", gap=10, adhesive=ARALDITE, adherend=ALUMINIUM),
    "tapered strap": joint(30, kind="single-strap", gap=10, tip_thickness=0.5),
    "double lap": joint(20, kind="double-lap", thickness=5, thickness_2=2),
    "double strap": joint(20, kind="double-strap", thickness=4, thickness_2=3),
    "strip": strip(150, 4692, 20, 1.4),
}
each_joint = pytest.mark.parametrize("one", JOINTS.values(), ids=JOINTS)
RECORDS = ("level", "sections", "fibres", "tractions", "gauges")
LAW = data.Law(12000.0, 4400.0, 70.0, 40.0, 0.6, 1.4)


def traction(opening, slip, old=None):
    blank, new = np.rec.array(np.zeros(2, data.TRACTION))
    law.respond.py_func(LAW, opening, slip, blank if old is None else old, new)
    return new


@pytest.mark.parametrize("angle", [0, 20, 45, 70, 90])
def test_the_law_starts_and_ends_where_its_criteria_say(angle):
    along = np.linspace(0, 0.1, 4001)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    states = [traction(d * cos, d * sin) for d in along]
    peel, shear = np.array([(state.peel, state.shear) for state in states]).T
    assert ((peel / 70) ** 2 + (shear / 40) ** 2).max() == approx(1, abs=0.01)
    opening, slip = np.trapezoid(peel, along * cos), np.trapezoid(shear, along * sin)
    assert opening / 0.6 + slip / 1.4 == approx(1, abs=1e-3)
    assert (states[-1].dissipated_1, states[-1].dissipated_2) == approx((opening, slip), abs=1e-3)


def test_damage_never_falls_and_compression_does_none():
    cracked = traction(0.012, 0.0)
    assert 0 < cracked.damage == traction(0.001, 0.0, cracked).damage
    assert traction(-0.1, 0.0, cracked).peel == approx(-1200)
    assert traction(-0.1, 0.0).damage == 0


def test_the_stiffness_is_the_derivative_of_the_forces(monkeypatch):
    for module in (banded, beams, bond, law):  # inner functions cannot be called as machine code
        for name, function in list(vars(module).items()):
            if hasattr(function, "py_func"):
                monkeypatch.setattr(module, name, function.py_func)
    one = completed(joint(10, tip_thickness=1.5, free_length=5))[0]
    structure = build(one, False, Mesh(fineness=0.3), False).structure
    structure = structure._replace(
        **{name: np.rec.array(getattr(structure, name)) for name in ("beams", "springs", "curves")}
    )
    shape, rng = structure.supports.shape, np.random.default_rng(1)

    def state():
        blank = data.blank_state(structure)
        return blank._replace(**{n: np.rec.array(getattr(blank, n)) for n in RECORDS})

    def assembled(displacement):
        forces, band, new = np.zeros(shape), data.blank_scratch(structure).band, state()
        band = np.rec.array(band)
        new.displacement[:] = displacement
        beams.add_beams(structure, state(), new, forces, band)
        bond.add_springs(structure, state(), new, forces, band)
        return forces, band, new

    start, motion = rng.normal(0, 0.005, shape), rng.normal(0, 1e-9, shape)
    _, band, found = assembled(start)
    assert found.sections.yielded.any() and ((found.tractions.damage % 1) > 0).any()
    blocks = np.asarray(band).view(float).reshape(*band.shape, 3, 3)
    padded = np.pad(motion, ((data.DIAGONAL, data.DIAGONAL), (0, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, band.shape[1], axis=0)
    predicted = np.einsum("nbij,njb->ni", blocks, windows)
    change = (assembled(start + motion)[0] - assembled(start - motion)[0]) / 2
    assert predicted == approx(change, abs=1e-7 * np.abs(change).max())


@each_joint
def test_work_done_is_stored_or_dissipated(one):
    points = solve(completed(one)[0], True, fineness=3, fall_to=0.5, shortcuts=WHOLE_MODEL).points
    work = np.trapezoid(points["load"], points["displacement"])
    assert points["load"][-1] < 0.8 * points["load"].max()
    assert points["stored"][-1] + points["dissipated"][-1] == approx(work, rel=0.01)
    assert (np.diff(points["dissipated"]) >= 0).all()


@each_joint
def test_halving_the_mesh_and_the_step(one):
    assert peaks(one, fineness=2).load == approx(peaks(one).load, rel=0.015)


def test_a_strip_snaps_back():
    found = solve(completed(JOINTS["strip"])[0], True, fall_to=0.5)
    assert found.elongations[-1] < 0.8 * found.elongations.max()


def test_a_lap_is_the_same_joint_from_either_end():
    turned = joint(
        30, thickness=3, thickness_2=1.5, adherend=ALUMINIUM, adherend_2=joint().adherend
    )
    assert peaks(turned).load == approx(peaks(JOINTS["unlike lap"]).load, rel=5e-3)


def test_a_lost_path_gives_no_load(monkeypatch):
    monkeypatch.setattr(stages, "_MOST_POINTS", 6)
    with pytest.raises(ConvergenceError, match="no failure load"):
        solve(completed(joint())[0], True)
    found = peaks(joint([10, 20]))
    assert np.isnan(found.load).all() and found.why_not[0].code == "load-path-lost"


def test_a_changed_source_is_compiled_anew():
    sources = {module.__name__.rpartition(".")[2] for module in kernel._MODULES}
    assert {one.name for one in pkgutil.iter_modules(kernel.__path__)} < sources


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_joints_from_practice_reach_a_true_peak(first):
    for seed in range(first, first + 50):
        one, clamped = from_practice(seed)
        one = completed(one)[0]
        found = solve(one, clamped)
        ultimate = known_section_load(one, "tensile_strength", "yield_strength") or np.inf
        glue = one.adhesive
        bond = max(glue.shear_strength, glue.tensile_strength) * one.overlap * one.bonds
        assert 0 < found.load <= 1.002 * min(ultimate, 1.05 * bond), seed
        assert found.load == approx(found.loads.max(), rel=2e-3), seed
        if found.mode != "adherend rupture":
            assert found.loads[-1] <= 0.97 * found.load, seed
            assert found.first_damage <= found.load and 0 <= found.shear_share <= 1, seed
