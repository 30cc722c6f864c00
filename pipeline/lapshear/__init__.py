"""Analysis of adhesively bonded joints. Units are N, mm and MPa."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lapshear._version import __version__

if TYPE_CHECKING:
    from lapshear.api.campaigns import Analysis, analyse, load_campaign
    from lapshear.api.descriptions import Joint, Material
    from lapshear.api.design import size_joint, verify
    from lapshear.api.joints import capacity, failure, load_joint, stresses
    from lapshear.errors import InputError, LapshearError

__all__ = [
    "Analysis",
    "InputError",
    "Joint",
    "LapshearError",
    "Material",
    "__version__",
    "analyse",
    "capacity",
    "failure",
    "load_campaign",
    "load_joint",
    "size_joint",
    "stresses",
    "verify",
]
_HOMES = {
    "api.campaigns": ("Analysis", "analyse", "load_campaign"),
    "api.joints": ("capacity", "failure", "load_joint", "stresses"),
    "api.design": ("size_joint", "verify"),
    "errors": ("InputError", "LapshearError"),
    "api.descriptions": ("Joint", "Material"),
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that the command line starts quickly."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"lapshear.{module}"), name)
    raise AttributeError(f"module 'lapshear' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
