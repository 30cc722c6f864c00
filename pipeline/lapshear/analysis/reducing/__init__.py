"""Stresses for each specimen, statistics for each level, and comparisons between series."""

from dataclasses import replace

from lapshear.analysis.reducing.comparisons import compare_series
from lapshear.analysis.reducing.levels import summarise_levels
from lapshear.analysis.reducing.specimens import reduce_specimens
from lapshear.analysis.results.reduced import Reduced
from lapshear.inputs import Campaign
from lapshear.settings import ReduceSettings


def reduce(campaign: Campaign, settings: ReduceSettings) -> Reduced:
    if len(campaign.specimens):
        campaign = replace(campaign, specimens=reduce_specimens(campaign.specimens))
    levels, diagnostics, outliers = summarise_levels(campaign, settings.confidence)
    specimens = campaign.specimens.assign(outlier=campaign.specimens.index.isin(outliers))
    campaign = replace(campaign, specimens=specimens)
    return Reduced(campaign, levels, diagnostics, compare_series(campaign, settings.confidence))
