"""Pass or fail for each batch, by the specification and by equivalence to the baseline batches."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lapshear.analysis.experiments import rules
from lapshear.analysis.experiments.baseline import counterparts, qualified_rows
from lapshear.analysis.experiments.roles import is_environment, is_material
from lapshear.analysis.experiments.verdict import verdict
from lapshear.analysis.reduction.sizes import NEARLY, distance, size_note
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import Acceptance, Judgement
from lapshear.analysis.statistics import lot_acceptance
from lapshear.campaign import Campaign, Factor
from lapshear.wording.grammar import batch_names, count, listing

_SIZE = ["nominal_overlap_mm", "nominal_width_mm"]
_NO_ROWS = np.array([], dtype=int)


def judge_batches(campaign: Campaign) -> Acceptance | None:
    """None without a specification, and without a batch to set against baseline batches."""
    wanted, qualified = campaign.description.specification, qualified_rows(campaign)
    if wanted is None and qualified is None:
        return None
    table = campaign.specimens.assign(incoming=False if qualified is None else ~qualified)
    table = table[table["included"]]
    baseline = table[:0] if qualified is None else table[~table["incoming"]]
    levels, members = baseline.drop_duplicates("level"), baseline.groupby("level").indices
    base_tau = rules.stresses(baseline)
    judgements, unjudged, sizes = [], [], set()
    for _, level in table.groupby(["series", *_SIZE], sort=False):
        first = level.iloc[0]
        peers = _peers(first, levels, campaign.factors) if level["incoming"].any() else levels[:0]
        base = base_tau.part(np.concatenate([_NO_ROWS, *(members[i] for i in peers["level"])]))
        note = _peer_note(first, peers)
        for (batch, incoming), rows in level.groupby(["batch", "incoming"], sort=False):
            tau = rules.stresses(rows)
            found = (
                list(rules.against_specification(rows, tau, wanted, campaign.mode_shares))
                if wanted
                else []
            )
            if incoming:
                found += rules.against_baseline(tau, base, note)
                if isinstance(found[-1], rules.Finding):
                    sizes.add((tau.n, base.n))
            for one in found:
                if isinstance(one, rules.Finding):
                    judgements.append(_judgement(one, first, str(batch), tau.n))
                else:
                    rule = f"{one.rule} of batch {batch}" if batch else one.rule
                    unjudged.append(NotRun(first["series"], rule, one.reason))
    if not judgements and not unjudged:
        return None
    result, sentence = verdict(judgements, unjudged)
    return Acceptance(
        verdict=result,
        sentence=sentence,
        judgements=tuple(judgements),
        unjudged=tuple(dict.fromkeys(unjudged)),
        baseline_batches=tuple(name for name in baseline["batch"].unique() if name),
        notes=tuple(_notes(judgements, sizes)),
    )


def _judgement(found: rules.Finding, first: pd.Series, batch: str, n: int) -> Judgement:
    return Judgement(
        series=first["series"],
        overlap_mm=float(first["nominal_overlap_mm"]),
        width_mm=float(first["nominal_width_mm"]),
        batch=batch,
        n=n,
        result="fail" if found.fails else "pass",
        **vars(found),
    )


def _may_differ(factor: Factor) -> bool:
    """A new batch may come with a new supplier, date or bondline, but not on another joint."""
    if factor.kind == "category":
        return not (is_material(factor) or is_environment(factor))
    return factor.kind == "bondline" or not (
        factor.column.endswith("_mm") or is_environment(factor)
    )


def _peers(first: pd.Series, baseline: pd.DataFrame, factors: Sequence[Factor]) -> pd.DataFrame:
    """Of a row for each baseline level, those of the same joint and condition and nearest size."""
    apart = distance(baseline[_SIZE].to_numpy(), first[_SIZE].to_numpy(dtype=float))
    near = baseline.assign(apart=apart)[apart <= NEARLY]
    # Sheets that are nearly as thick are in the same geometry.
    same_sheets = near[near["geometry"] == first["geometry"]]
    if len(same_sheets) and first["series"] not in set(near["series"]):
        near = same_sheets
        factors = [f for f in factors if not f.column.startswith("thickness")]
    factors = [factor for factor in factors if factor.column != "batch"]
    names = counterparts(first["series"], list(near["series"].unique()), factors, _may_differ)
    peers = near[near["series"].isin(names)]
    return peers[peers["apart"] == peers.groupby("series")["apart"].transform("min")]


def _peer_note(first: pd.Series, peers: pd.DataFrame) -> str:
    """Whatever tells the batch from its baseline, other than being another batch."""
    names = list(peers["series"].unique())
    other = f"Set against {listing(names)}." if set(names) - {first["series"]} else ""
    overlaps, widths = ([first[size], *np.unique(peers[size])] for size in _SIZE)
    return f"{other} {size_note(overlaps, widths)}".strip()


def _notes(judgements: Sequence[Judgement], sizes: set[tuple[int, int]]) -> list[str]:
    """`sizes` holds the counts of each batch tested for equivalence, and of its baseline."""
    if not sizes:
        return []
    n, baseline_n = max(sizes, key=lambda pair: (pair[0] / pair[1], pair))
    notes = [
        f"Equivalence is tested at α = {100 * lot_acceptance.ALPHA:g} %, which takes the baseline "
        f"as exact. Against {count(baseline_n, 'specimen')}, a sound batch of {n} fails about "
        f"{100 * lot_acceptance.false_rejection(n, baseline_n):.0f} % of the time, and more often "
        "if sound batches differ."
    ]
    failed = [one for one in judgements if one.result == "fail" and one.rule in rules.EQUIVALENCE]
    clear = {one.batch for one in failed if one.value < (one.limit_modified_cv or 0)}
    if narrow := [one.batch for one in failed if one.batch not in clear]:
        notes.append(
            "With the handbook's modified CV, which allows for the wider scatter of production, "
            f"{batch_names(narrow)} would be equivalent."
        )
    return notes
