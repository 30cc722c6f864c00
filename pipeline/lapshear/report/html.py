"""Fills the page templates. Every value is escaped."""

from base64 import b64encode
from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from lapshear._version import __version__
from lapshear.report.wording import ALLOWABLE_CAUTION
from lapshear.text import PROVENANCE, count, digits, printable


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("lapshear.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "digits": digits,
        "counted": count,
        "path": lambda name: quote(name, safe="", errors="surrogateescape"),
        "base64": lambda data: b64encode(data).decode(),
    }
    environment.globals |= {
        "version": __version__,
        "provenances": PROVENANCE,
        "allowable_caution": ALLOWABLE_CAUTION,
    }
    return environment


def page(template: str, **values: Any) -> bytes:
    return printable(_environment().get_template(template).render(values)).encode()
