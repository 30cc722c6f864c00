"""Fills the page templates. Every value is escaped, and shown in the page's units."""

from base64 import b64encode
from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup

from lapshear._version import __version__
from lapshear.notation.words import printable
from lapshear.report.units import SI, Units
from lapshear.report.wording import ALLOWABLE_CAUTION
from lapshear.wording.grammar import PROVENANCE, count


@pass_context
def _converted(context: Context, value: Any) -> Any:
    """Every text that a template shows passes through here; `| e` keeps one as it was typed."""
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return context["units"].text(value) if is_text else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("lapshear.report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        finalize=_converted,
    )
    environment.filters |= {
        "counted": count,
        "path": lambda name: quote(name, safe="", errors="surrogateescape"),
        "base64": lambda data: Markup(b64encode(data).decode()),
    }
    environment.globals |= {
        "version": __version__,
        "provenances": PROVENANCE,
        "allowable_caution": ALLOWABLE_CAUTION,
    }
    return environment


def page(template: str, units: Units = SI, **values: Any) -> bytes:
    return printable(_environment().get_template(template).render(values, units=units)).encode()
