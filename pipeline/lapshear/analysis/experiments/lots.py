"""Lots over time: a control chart of their means, their drift, and their capability."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
from scipy import special

from lapshear.analysis.experiments.baseline import qualified_rows
from lapshear.analysis.reduction.specimens import Strengths, stresses
from lapshear.analysis.results.lots import (
    ABOVE,
    BELOW,
    RUN_ABOVE,
    RUN_BELOW,
    Drift,
    Lot,
    LotHistory,
)
from lapshear.analysis.statistics.control_chart import (
    FALSE_ALARMS,
    FEWEST,
    RUN,
    control_chart,
    ends_of_runs,
)
from lapshear.analysis.statistics.input_checks import has_scatter
from lapshear.campaign import Campaign, Minimum
from lapshear.findings import Finding, Quantity, assumption, caution, decisive, sentences
from lapshear.mechanics.values import Array

_DAYS_IN_YEAR = 365.25
# A line is followed to the limit for at most this many times the span of the lots.
_FURTHEST = 10
# Only so sure a drift is taken out of the control limits: one by chance would add false alarms.
_SURE_DRIFT = 0.001


def study_lots(campaign: Campaign, confidence: float) -> tuple[LotHistory, ...]:
    """For each series and size of coupon that has enough lots in a known order."""
    table, qualified = campaign.specimens, qualified_rows(campaign)
    table = table.assign(qualified=False if qualified is None else qualified)
    table = table[table["included"] & table["lot_place"].notna()].sort_values(
        "lot_place", kind="stable"
    )
    histories = (
        _history(rows, campaign, confidence) for _, rows in table.groupby(["series", "plan"])
    )
    return tuple(one for one in histories if one is not None)


def _history(rows: pd.DataFrame, campaign: Campaign, confidence: float) -> LotHistory | None:
    tau, firsts = stresses(rows), rows.drop_duplicates("batch")
    rows_of = rows.groupby("batch").indices
    lots = [tau.take(rows_of[name]) for name in firsts["batch"]]
    means, counts = np.array([lot.mean for lot in lots]), np.array([lot.n for lot in lots])
    qualified = firsts["qualified"].to_numpy()
    has_baseline = qualified.sum() >= FEWEST and has_scatter(means[qualified])
    dates = firsts["lot_date"].tolist()
    days = np.array([date.fromisoformat(one).toordinal() for one in dates if one])
    times = (days - days[:1]) / _DAYS_IN_YEAR if len(days) else np.arange(len(lots), dtype=float)
    if len(lots) < FEWEST or not has_scatter(means) or not np.ptp(times):
        return None

    within = _variance_within(lots)
    chart = control_chart(means, counts, within, qualified if has_baseline else None)
    fitted, drift = _drift(times, means, chart.variances, confidence, is_dated=bool(len(days)))
    is_drifting = drift.p_value < 1 - confidence
    if (
        drift.p_value < _SURE_DRIFT
        and not has_baseline
        and has_scatter(means - fitted + means.mean())
    ):
        chart = control_chart(means, counts, within, trend=fitted)
    offsets = means - chart.centre
    signals = np.select(
        [offsets < -chart.half_widths, offsets > chart.half_widths, ends_of_runs(np.sign(offsets))],
        [BELOW, ABOVE, np.where(offsets < 0, RUN_BELOW, RUN_ABOVE)],
        "",
    )
    least_mean, least_single = _limits(campaign, float(rows["area_mm2"].mean()))
    drift = replace(drift, ppk=_ppk(tau, means, least_mean, least_single))
    needed = least_mean
    if least_single is not None:  # by Blom's estimate, the lowest of a lot is then at its limit
        n = np.median(counts)
        lowest = least_single - np.sqrt(within) * special.ndtri(0.625 / (n + 0.25))
        needed = max(least_mean or 0.0, float(lowest))
    if is_drifting and drift.high < 0 and needed is not None:
        drift = _with_limit(drift, times, fitted, needed, dates[0])

    history = LotHistory(
        series=rows["series"].iloc[0],
        overlap_mm=float(rows["nominal_overlap_mm"].iloc[0]),
        width_mm=float(rows["nominal_width_mm"].iloc[0]),
        lots=tuple(
            Lot(
                batch=name,
                date=dates[i],
                mean_tau_MPa=float(means[i]),
                lower_limit_MPa=chart.centre - float(chart.half_widths[i]),
                upper_limit_MPa=chart.centre + float(chart.half_widths[i]),
                signal=str(signals[i]),
                n=int(counts[i]),
                fitted_MPa=float(fitted[i]),
            )
            for i, name in enumerate(firsts["batch"])
        ),
        centre_MPa=chart.centre,
        drift=drift,
        is_drifting=is_drifting,
        least_mean_MPa=least_mean,
        notes=(
            assumption("lots-in-order", by=campaign.lots_dated_by),
            assumption(
                "control-limits",
                of_baseline=bool(has_baseline),
                rate_pct=100 * FALSE_ALARMS,
                run=RUN,
            ),
        ),
    )
    findings = _findings(history, of_means=least_single is None or tau.sd is None)
    return replace(history, sentence=sentences(findings))


def _variance_within(lots: list[Strengths]) -> float:
    known = [(lot.n - 1, lot.sd**2) for lot in lots if lot.sd is not None and lot.n > 1]
    return sum(df * variance for df, variance in known) / max(sum(df for df, _ in known), 1)


def _drift(
    times: Array, means: Array, variances: Array, confidence: float, is_dated: bool
) -> tuple[Array, Drift]:
    """A line through the lots' means, tested against their own scatter about it."""
    from statsmodels.regression.linear_model import WLS  # slow to import, and few have lots

    line = WLS(means, np.vander(times, 2), weights=1 / variances).fit()
    slope, error = float(line.params[0]), max(float(line.bse[0]), 1e-12)
    half = float(special.stdtrit(line.df_resid, (1 + confidence) / 2)) * error
    return line.fittedvalues, Drift(
        slope_MPa_per_year=slope if is_dated else None,
        slope_MPa_per_lot=None if is_dated else slope,
        low=slope - half,
        high=slope + half,
        p_value=float(2 * special.stdtr(line.df_resid, -abs(slope) / error)),
    )


def _limits(campaign: Campaign, area: float) -> tuple[float | None, float | None]:
    """The specification's least mean and least single value, as stresses."""

    def stress(least: Minimum | None) -> float | None:
        if least is None or not campaign.has(least.unit):
            return None
        return least.value / area if least.unit == "N" else least.value

    if (specification := campaign.description.specification) is None:
        return None, None
    return stress(specification.mean_strength), stress(specification.min_strength)


def _ppk(
    tau: Strengths, means: Array, least_mean: float | None, least_single: float | None
) -> float | None:
    """Of single specimens against their limit; without that, of the lots' means against theirs."""
    if least_single is not None and tau.sd:
        return (tau.mean - least_single) / (3 * tau.sd)
    if least_mean is not None:
        return float((means.mean() - least_mean) / (3 * means.std(ddof=1)))
    return None


def _with_limit(drift: Drift, times: Array, fitted: Array, limit: float, first: str) -> Drift:
    time = float(times[-1] * (fitted[0] - limit) / (fitted[0] - fitted[-1]))
    drift = replace(drift, limit_MPa=limit)
    if time > _FURTHEST * times[-1]:
        return drift
    if not first:
        return replace(drift, reaches_limit_in_lots=time - float(times[-1]))
    day = date.fromisoformat(first) + timedelta(days=round(max(time, 0) * _DAYS_IN_YEAR))
    return replace(drift, reaches_limit=day.isoformat())


def _findings(history: LotHistory, of_means: bool) -> Iterator[Finding]:
    drift, lots = history.drift, history.lots
    slope = drift.slope_MPa_per_year if lots[0].date else drift.slope_MPa_per_lot
    low, high, per_year = (
        Quantity(drift.low, "MPa"),
        Quantity(drift.high, "MPa"),
        bool(lots[0].date),
    )
    if history.is_drifting:
        rate = Quantity(slope or 0.0, "MPa")
        yield decisive(
            "lots-drift", lots=len(lots), per_year=per_year, slope=rate, low=low, high=high
        )
    else:
        yield decisive("lots-do-not-drift", lots=len(lots), per_year=per_year, low=low, high=high)
    if drift.limit_MPa is not None and (drift.reaches_limit or drift.reaches_limit_in_lots):
        yield decisive(
            "drift-reaches-limit",
            limit=Quantity(drift.limit_MPa, "MPa"),
            date=drift.reaches_limit,
            lots=drift.reaches_limit_in_lots,
            is_past=lots[-1].fitted_MPa <= drift.limit_MPa,
        )
    outside = [lot.batch for lot in lots if lot.signal in (ABOVE, BELOW)]
    in_runs = [lot.batch for lot in lots if lot.signal in (RUN_ABOVE, RUN_BELOW)]
    if outside:
        yield decisive("lots-outside-limits", lots=outside)
    if in_runs and not history.is_drifting:
        yield decisive("lots-in-a-run", last=in_runs[-1], run=RUN)
    if not history.is_alarming:
        yield decisive("lots-in-control")
    if drift.ppk is not None:
        yield caution("ppk", ppk=drift.ppk, of_means=of_means, is_stable=not history.is_alarming)
