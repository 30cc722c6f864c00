"""Bytes to tables: encodings, units, specimen tables, machine exports and YAML.

The readers are imported on first use, so that `notation` costs no numpy or pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lapshear.intake.campaign.reader import read_campaign
    from lapshear.intake.documents.joint_file import read_joint
    from lapshear.intake.exports.curve import Curve
    from lapshear.intake.exports.reader import read_export

__all__ = ["Curve", "read_campaign", "read_export", "read_joint"]

_HOMES = {
    "Curve": "exports.curve",
    "read_campaign": "campaign.reader",
    "read_export": "exports.reader",
    "read_joint": "documents.joint_file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
