"""The units that a campaign is shown in, with all that its user wrote kept out of them."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from lapshear.report.units import SI, Units

if TYPE_CHECKING:
    from lapshear.campaign import Campaign, JointCase


def campaign_units(campaign: "Campaign") -> Units:
    description, table = campaign.description, campaign.specimens
    if description.report.units != "us":
        return SI
    from lapshear.campaign import TEXT_COLUMNS

    worded = [column for column in ("file", *TEXT_COLUMNS) if column in table]
    texts = [
        *(campaign.name, description.title, description.source, *description.materials),
        *(*description.overrides.values(), *vars(description.report).values()),
        *(*campaign.checksums, *campaign.headers.values(), *campaign.captions),
        *(text for source in campaign.sources for text in (source.file, source.part)),
        *(problem.file for problem in campaign.problems),
        *(text for column in worded for text in table[column].unique()),
        *(label for factor in campaign.factors for label in factor.labels.values()),
        *_names(campaign.joints),
    ]
    return Units("us").keeping(texts, table["series"].unique() if len(table) else ())


def joint_units(case: "JointCase", system: str | None) -> Units:
    return Units(system or "si").keeping(_names([case]))


def _names(cases: Iterable["JointCase"]) -> Iterator[str]:
    for case in cases:
        joint = case.joint
        yield from (case.name, case.title)
        yield from (one.name for one in (joint.adhesive, joint.adherend, joint.second_adherend))
