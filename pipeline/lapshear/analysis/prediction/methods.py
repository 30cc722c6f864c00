"""A method's failure loads at a series' levels, and what running some methods gives."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lapshear.analysis.joints.cohesive_model import beam_limits
from lapshear.analysis.results.cohesive import CohesiveFit, CohesiveLaw
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model, reasons
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class Method:
    """Loads per width, one for each level. `law` is "fitted", "supplied" or "".

    `held_out` is each level's load by the law fitted without its overlap, NaN where there is none.
    A `bound` is no estimate of the failure load but a ceiling on it. `interval` has the low and the
    high ends of each level's mean, and `modes` says how each fails.
    """

    model: str
    criterion: str
    part: str
    loads: Array
    caveats: np.ndarray
    law: str = ""
    held_out: Array | None = None
    bound: bool = False
    interval: tuple[Array, Array] | None = None
    modes: np.ndarray | None = None


@dataclass(frozen=True)
class Findings:
    """`stresses` has (model, level, stresses) to plot, and `not_run` has (method, reason)."""

    methods: tuple[Method, ...] = ()
    models: tuple[Model, ...] = ()
    stresses: tuple[tuple[str, int, Stresses], ...] = ()
    not_run: tuple[tuple[str, str], ...] = ()


def together(parts: Iterable[Findings]) -> Findings:
    parts = list(parts)
    return Findings(
        methods=tuple(one for part in parts for one in part.methods),
        models=tuple(one for part in parts for one in part.models),
        stresses=tuple(one for part in parts for one in part.stresses),
        not_run=tuple(one for part in parts for one in part.not_run),
    )


def cohesive_method(fit: CohesiveFit, law: CohesiveLaw, joints: Joint) -> Method:
    """The fit step has solved these joints already."""

    def column(name: str) -> Array:
        return np.array([getattr(level, name) for level in fit.levels], dtype=float)

    loads = column("load")
    lost = np.isnan(loads), "the solver found no peak"
    return Method(
        model=COHESIVE,
        criterion="peak-load",
        part="adhesive",
        loads=loads,
        caveats=reasons((*beam_limits(joints, loads), lost), loads.shape),
        law="fitted" if law.is_fitted else "",
        held_out=column("held_out") if law.is_fitted else None,
        interval=(column("low"), column("high")),
        modes=np.array([level.mode for level in fit.levels], dtype=object),
    )
