"""Files to a campaign, in steps that the folders name.

`files` turns bytes into text and cells. An entry of `read` says which cells hold what: it is
`described` by the user or proposed by `guessing`, and `tables` carries it out. `exports` finds a
machine's curves and results, and `layout` has what they share with tables. `campaign` puts a
folder's files together, and `documents` reads campaign.yaml and joint files.

All steps read numbers, units and words with `lapshear.notation`,
and write into the `account`.

The readers are imported on first use, so that reading a joint file costs no pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lapshear.intake.campaign.dataframe import read_frame
    from lapshear.intake.campaign.reader import read_campaign
    from lapshear.intake.documents.joint_file import read_joint
    from lapshear.intake.exports.curve import Curve
    from lapshear.intake.exports.reader import read_export

__all__ = ["Curve", "read_campaign", "read_export", "read_frame", "read_joint"]

_HOMES = {
    "Curve": "exports.curve",
    "read_campaign": "campaign.reader",
    "read_export": "exports.reader",
    "read_frame": "campaign.dataframe",
    "read_joint": "documents.joint_file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
