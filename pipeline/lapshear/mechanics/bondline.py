"""Shear and peel in a thin adhesive layer between two plates, from the loads at its ends.

Every closed form here solves the same two equations, τ''' = λ²τ' and σ'''' + 4ξ⁴σ = 0, and differs
in λ, ξ and the end loads. The hyperbolic ratios are written with decaying exponentials, so that no
overlap overflows. `x` runs from 0 to the overlap along its last axis.
"""

import numpy as np

from lapshear.mechanics.values import Array, Value


def along(value: Value) -> Array:
    """One value a joint, given an axis along the bond."""
    return np.asarray(value)[..., np.newaxis]


def stations(overlap: Value, count: int = 401) -> Array:
    """Points from 0 to the overlap, crowded towards the ends, where the stresses are steep."""
    share = np.linspace(0, 1, count)
    return along(overlap) * share**3 * (10 - 15 * share + 6 * share**2)


def _from_ends(rate: Value, overlap: Value, x: Array) -> tuple[Array, Array]:
    """2 cosh(rate·s) and 2 sinh(rate·s) over exp(rate·c), with s measured from the middle."""
    far, near = np.exp(along(rate) * (x - along(overlap))), np.exp(-along(rate) * x)
    return far + near, far - near


def shear(x: Array, overlap: Value, load: Value, lam: Value, slopes: tuple[Value, Value]) -> Array:
    """τ that carries `load` and rises towards each end with the given slope (MPa/mm).

    Sandu et al. (2010), Eqs. 16 and 19 to 21; with like ends, He and Wang (2014), Eq. 20.
    """
    even, odd = (slopes[1] + slopes[0]) / 2, (slopes[1] - slopes[0]) / 2
    cosh, sinh = _from_ends(lam, overlap, x)
    constant = (load - 2 * even / lam**2) / overlap
    decay = np.expm1(-lam * overlap)
    return (
        along(constant) - along(even / lam / decay) * cosh + along(odd / lam / (2 + decay)) * sinh
    )


def peel(
    x: Array, overlap: Value, xi: Value, moments: tuple[Value, Value], forces: tuple[Value, Value]
) -> Array:
    """σ under end moments and shear forces, each positive where it opens its end.

    Sandu et al. (2010), Eqs. 17 and 22 to 29; with like ends, He and Wang (2014), Eqs. 20 and 21.
    Their products of hyperbolic and circular functions are the parts of cosh and sinh of (1 + i)ξs.
    """
    z = (1 + 1j) * np.asarray(xi)
    decay = np.exp(-z * overlap)
    at_end = (1 + decay, 1 - decay)
    total = np.zeros(())
    for shape, end, slope, sign in zip(
        _from_ends(z, overlap, x), at_end, at_end[::-1], (1, -1), strict=True
    ):
        moment, force = (moments[1] + sign * moments[0]) / 2, (forces[1] + sign * forces[0]) / 2
        turn = (1j - 1) * slope / end
        imaginary = -(xi**2) * moment  # from σ'' = 2ξ⁴M at the end
        real = (turn.imag * imaginary - xi * force) / turn.real  # from σ''' = −2ξ⁴V
        total = total + (along((real + 1j * imaginary) / end) * shape).real
    return total
