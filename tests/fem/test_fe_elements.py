"""Elements and the solver, against exact solutions and a second implementation."""

import numpy as np
import pytest
import skfem
from scipy.integrate import solve_bvp
from skfem.models.elasticity import lame_parameters, linear_elasticity

from fem.joints import ALUMINIUM
from lapshear.fem import Hooke, Springs, shapes
from lapshear.fem.banded import Band
from lapshear.fem.elements import interfaces, solids
from lapshear.fem.newton import LoadPath
from lapshear.fem.structure import Structure
from lapshear.fem.supports import Supports

E, NU = ALUMINIUM.modulus, ALUMINIUM.poisson
NONE = np.array([], dtype=int)


def quadrilaterals(x, y, shift=0.0):
    """A rectangle meshed by scikit-fem, its inner corners shifted: mesh, nodes and elements."""
    grid = skfem.MeshQuad.init_tensor(np.asarray(x, float), np.asarray(y, float))
    corners, inner = grid.p.copy(), grid.interior_nodes()
    corners[:, inner] += shift * np.random.default_rng(1).uniform(-1, 1, (2, len(inner)))
    mesh = skfem.MeshQuad(corners, grid.t[::-1])
    nodes = np.hstack([mesh.p, mesh.p[:, mesh.facets].mean(axis=1)]).T
    return mesh, nodes, np.vstack([mesh.t, mesh.t2f + mesh.nvertices]).T.astype(np.intp)


def patch(plane_stress=False):
    mesh, nodes, elements = quadrilaterals([0, 1, 2, 4], [0, 1, 2, 3], shift=0.3)
    return mesh, nodes, solids(nodes, elements, Hooke(ALUMINIUM, plane_stress))


def spring_element(offset):
    """A sloping interface element, 5 mm long."""
    bottom = np.outer([0, 2.5, 5], [0.8, 0.6])
    nodes = np.vstack([bottom, bottom + np.array([0, offset])])
    return nodes, interfaces(nodes, np.array([[0, 1, 2]]), np.array([[3, 4, 5]]), Springs(900, 300))


def every_kind():
    return [patch()[1:], spring_element(0.0), spring_element(0.4)]


def force(block, u):
    return np.bincount(block.dofs.ravel(), block.forces(block.respond(u)).ravel())


def stiffness(block, u):
    response, K = block.respond(u), np.zeros((len(u), len(u)))
    where = block.dofs[:, :, None], block.dofs[:, None, :]
    np.add.at(K, where, block.stiffness(response, response.stress))
    return K


def rotation(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def test_patch_of_distorted_elements_holds_a_uniform_finite_strain():
    mesh, nodes, block = patch()
    F = np.array([[1.1, 0.2], [-0.05, 0.93]])
    u = (nodes @ (F - np.eye(2)).T).ravel()
    green = (F.T @ F - np.eye(2)) / 2
    lam, mu = lame_parameters(E, NU)
    S = lam * np.trace(green) * np.eye(2) + 2 * mu * green
    assert np.allclose(block.respond(u).stress, [S[0, 0], S[1, 1], S[0, 1]], rtol=1e-11)
    assert np.abs(force(block, u).reshape(-1, 2)[mesh.interior_nodes()]).max() < 1e-9


@pytest.mark.parametrize("plane_stress", [False, True])
def test_patch_under_a_uniform_pull_stretches_as_the_exact_solution(plane_stress):
    _, nodes, block = patch(plane_stress)
    x, y = nodes.T
    load = np.zeros_like(nodes)
    end = np.flatnonzero(x == 4)
    load[end[np.argsort(y[end])], 0] = np.array([1, 4, 2, 4, 2, 4, 1]) / 6
    fixed = np.append(2 * np.flatnonzero(x == 0), 2 * np.flatnonzero((x == 0) & (y == 0)) + 1)
    structure = Structure([block], Supports(fixed, NONE, load.ravel()))
    modulus, ratio = (E, NU) if plane_stress else (E / (1 - NU**2), NU / (1 - NU))
    stretch = 1.2
    strain = (stretch**2 - 1) / 2
    path = LoadPath(structure, [np.zeros((len(block.weight), 3))])
    exact = nodes * [stretch - 1, np.sqrt(1 - 2 * ratio * strain) - 1]
    assert path.displacements(modulus * strain * stretch) == pytest.approx(exact.ravel(), abs=1e-6)


@pytest.mark.parametrize(("nodes", "block"), every_kind())
@pytest.mark.parametrize("angle", [0.01, 1.0, 2.5])
def test_rigid_rotation_adds_no_stress_and_turns_the_forces(nodes, block, angle):
    R = rotation(angle)
    assert np.abs(block.respond((nodes @ R.T + 7 - nodes).ravel()).stress).max() < 1e-8
    u = np.random.default_rng(2).normal(0, 0.01, nodes.shape)
    turned = force(block, ((nodes + u) @ R.T - nodes).ravel()).reshape(-1, 2)
    assert turned == pytest.approx(force(block, u.ravel()).reshape(-1, 2) @ R.T, abs=1e-8)


@pytest.mark.parametrize(("nodes", "block"), every_kind())
def test_tangent_is_the_derivative_of_the_forces(nodes, block):
    u = np.random.default_rng(3).normal(0, 0.1, nodes.size)
    steps = 1e-6 * np.eye(len(u))
    differences = np.array([force(block, u + h) - force(block, u - h) for h in steps]) / 2e-6
    assert np.abs(stiffness(block, u) - differences).max() < 1e-8 * np.abs(differences).max()


@pytest.mark.parametrize("plane_stress", [False, True])
def test_stiffness_equals_that_of_scikit_fem(plane_stress):
    mesh, nodes, block = patch(plane_stress)
    lam, mu = lame_parameters(E, NU)
    lam = E * NU / (1 - NU**2) if plane_stress else lam
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuadS2()), intorder=3)
    expected = linear_elasticity(lam, mu).assemble(basis).toarray()
    assert stiffness(block, np.zeros(nodes.size)) == pytest.approx(expected, abs=1e-10 * E)


def test_interface_without_thickness_has_the_consistent_spring_matrix():
    nodes, block = spring_element(0.0)
    R = rotation(np.arctan2(0.6, 0.8))
    springs = R @ np.diag([300, 900]) @ R.T
    products = 5 * np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
    expected = np.kron(np.kron([[1, -1], [-1, 1]], products), springs)
    assert stiffness(block, np.zeros(nodes.size)) == pytest.approx(expected)


def test_cantilever_follows_the_elastica():
    """At PL²/EI = 2 the tip turns by 45°. The unknowns are θ, its slope, u and v."""
    s = np.linspace(0, 1, 200)
    elastica = solve_bvp(
        lambda _, y: np.array([y[1], -2 * np.cos(y[0]), np.cos(y[0]) - 1, np.sin(y[0])]),
        lambda root, tip: np.array([root[0], tip[1], root[2], root[3]]),
        s,
        np.zeros((4, len(s))),
    )
    _, nodes, elements = quadrilaterals(np.linspace(0, 100, 31), [-0.25, 0, 0.25])
    block = solids(nodes, elements, Hooke(ALUMINIUM, plane_stress=True))
    x, y = nodes.T
    root, tip = np.flatnonzero(x == 0), np.flatnonzero((x == 100) & (y == 0))[0]
    load = np.zeros(nodes.size)
    load[2 * tip + 1] = 1
    fixed = np.append(2 * root, 2 * root[y[root] == 0] + 1)
    structure = Structure([block], Supports(fixed, NONE, load))
    path = LoadPath(structure, [np.zeros((len(block.weight), 3))])
    u = path.displacements(2 * E * 0.5**3 / 12 / 100**2).reshape(-1, 2)
    assert u[tip] / 100 == pytest.approx(elastica.y[2:, -1], rel=1e-3)


def test_gauss_values_extrapolate_exactly_for_a_bilinear_field():
    def bilinear(points):
        return 1 + points @ [2, -3] + 4 * points.prod(axis=1)

    extrapolated = shapes.GAUSS_TO_NODES @ bilinear(shapes.GAUSS_POINTS)
    assert extrapolated == pytest.approx(bilinear(shapes.NODES))


@pytest.mark.parametrize("shift", [20, -1])
def test_band_solves_definite_and_indefinite_matrices(shift):
    rng = np.random.default_rng(4)
    equations = np.arange(-1, 11, 2)[:, None] + np.arange(4)
    matrices = rng.normal(size=(6, 4, 4))
    matrices = matrices + matrices.mT + shift * np.eye(4)
    dense = np.zeros((14, 14))
    np.add.at(dense, (equations[:, :, None], equations[:, None, :]), matrices)
    b = rng.normal(size=13)
    factors = Band([equations]).factorise([matrices])
    assert factors.definite == (shift > 0)
    assert factors.solve(b) == pytest.approx(np.linalg.solve(dense[:13, :13], b))
