"""The series and levels into which a campaign's rows were grouped."""

from lapshear.campaign import Campaign
from lapshear.report.table import (
    OVERLAP,
    WIDTH,
    Column,
    Table,
    series_column,
    table_of,
    text_column,
    whole,
)
from lapshear.wording import Units


def grouping_table(campaign: Campaign) -> Table:
    table = campaign.specimens
    units = Units(labels=campaign.labels, measured=campaign.measured)
    columns = {
        "series": series_column(units),
        "nominal_overlap_mm": OVERLAP,
        "nominal_width_mm": WIDTH,
        "role": text_column("Role"),
    }
    levels = table[table["included"]].groupby([*columns], sort=False).size()
    rows = levels.reset_index(name="rows").to_dict("records")
    columns["rows"] = Column("Rows", show=whole)
    return table_of(rows, columns, units)
