"""Dates as people type them."""

import re
from collections.abc import Collection
from datetime import date, datetime

_CLOCK = re.compile(r"[ T]\d\d?:\d\d.*")
# With points, the day always comes first.
_FORMATS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y-%m", "%m/%Y", "%m.%Y", "%d.%m.%Y", "%d.%m.%y"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d-%m-%Y", "%m-%d-%Y"),
    *("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y", "%b %Y", "%B %Y"),
)


def readings_of_dates(texts: Collection[str]) -> list[dict[str, date]]:
    """Each way to read all the texts: none if one is no date, two if day and month may swap."""
    readings = []
    for pattern in _FORMATS if texts else ():
        try:
            dates = {
                text: datetime.strptime(_CLOCK.sub("", text), pattern).date() for text in texts
            }
        except ValueError:
            continue
        if dates not in readings:
            readings.append(dates)
    return readings
