"""Incoming batches, which `baseline` keeps out of the allowables, stay out of the fits too."""

from dataclasses import replace

from lapshear.analysis.results.reduced import Reduced


def qualified(reduced: Reduced) -> Reduced:
    """Their rows count as validation rows, and the levels describe the rows that are left."""
    table = reduced.campaign.specimens
    if "held_out" not in table or not table["held_out"].any():
        return reduced
    kept = table[table["included"] & ~table["held_out"]].groupby("level")["force_N"]
    levels = reduced.levels.set_index("level")
    mixed = levels.index.intersection(table["level"][table["held_out"]]).intersection(
        kept.size().index
    )
    levels.loc[mixed, "n"] = kept.size()
    levels.loc[mixed, "mean_force_N"] = kept.mean()
    levels.loc[mixed, "cv_pct"] = 100 * kept.std() / kept.mean()
    levels.loc[~levels.index.isin(kept.size().index), "role"] = "validation"
    table = table.assign(role=table["role"].mask(table["held_out"], "validation"))
    campaign = replace(reduced.campaign, specimens=table)
    return replace(reduced, campaign=campaign, levels=levels.reset_index())
