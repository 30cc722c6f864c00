"""Stresses for each specimen, statistics for each level, and the studies across levels."""

from dataclasses import replace

from lapshear.analysis.experiments.acceptance import judge_batches
from lapshear.analysis.experiments.baseline import held_out, with_unaged_as_one
from lapshear.analysis.experiments.comparisons import compare_series
from lapshear.analysis.experiments.conditions import study_conditions
from lapshear.analysis.experiments.effects import study_effects
from lapshear.analysis.experiments.life import life_hint, study_life
from lapshear.analysis.experiments.lots import study_lots
from lapshear.analysis.experiments.mode_shift import shift_between_series
from lapshear.analysis.experiments.samples import study_samples
from lapshear.analysis.reduction.coupon_sizes import like_sizes
from lapshear.analysis.reduction.levels import summarise_levels
from lapshear.analysis.reduction.specimens import reduce_specimens
from lapshear.analysis.results.lots import LotHistory
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import Acceptance, Reduced
from lapshear.campaign import Campaign
from lapshear.schemas import LEVELS, SPECIMENS, check
from lapshear.settings import ReduceSettings


def reduce(campaign: Campaign, settings: ReduceSettings) -> Reduced:
    if not len(campaign.specimens):
        levels, diagnostics, _ = summarise_levels(campaign, settings.confidence)
        empty = campaign.specimens.assign(outlier=False, held_out=False)
        return Reduced(replace(campaign, specimens=empty), levels, diagnostics, ())

    campaign = _prepared(campaign)
    table = campaign.specimens
    levels, diagnostics, outliers = summarise_levels(campaign, settings.confidence)
    campaign = replace(campaign, specimens=table.assign(outlier=table.index.isin(outliers)))
    check(SPECIMENS, campaign.specimens)
    check(LEVELS, levels)
    studied = with_unaged_as_one(campaign)
    samples = study_samples(studied) if campaign.factors else []
    effects = study_effects(studied, samples, settings.confidence)
    lives = study_life(studied, samples, settings.confidence)
    return Reduced(
        campaign,
        levels,
        diagnostics,
        compare_series(campaign, settings.confidence),
        acceptance=judge_batches(campaign),
        conditions=study_conditions(studied, samples, settings.confidence),
        effects=None if isinstance(effects, NotRun) else effects,
        not_run=tuple(one for one in (effects, lives) if isinstance(one, NotRun)),
        confidence=settings.confidence,
        mode_shift=shift_between_series(samples, campaign.mode_shares),
        lives=() if isinstance(lives, NotRun) else lives,
        life_hint=life_hint(studied, samples),
        lots=study_lots(campaign, settings.confidence),
    )


def accept_batches(campaign: Campaign) -> tuple[Acceptance | None, tuple[LotHistory, ...]]:
    """The acceptance and the lots of `reduce` alone."""
    if not len(campaign.specimens):
        return None, ()
    campaign = _prepared(campaign)
    return judge_batches(campaign), study_lots(campaign, ReduceSettings().confidence)


def _prepared(campaign: Campaign) -> Campaign:
    """The specimens gain their stresses, `held_out`, and their classes of like size."""
    table = reduce_specimens(campaign.specimens)
    return replace(
        campaign, specimens=table.assign(held_out=held_out(campaign), **like_sizes(table))
    )
