"""Fills the page templates. Every value is escaped, and a finding is worded in the page's units."""

from base64 import b64encode
from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup

from lapshear._version import __version__
from lapshear.findings import Finding
from lapshear.notation.words import printable
from lapshear.report.recommendation import ALLOWABLE_CAUTION
from lapshear.wording import SI, Units
from lapshear.wording.grammar import PROVENANCE, count
from lapshear.wording.models import method_in_words


def page(template: str, units: Units = SI, **values: Any) -> bytes:
    return printable(environment().get_template(template).render(values, units=units)).encode()


@pass_context
def _worded(context: Context, value: Any) -> Any:
    return context["units"].say(value) if isinstance(value, Finding) else value


@cache
def environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("lapshear.report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        finalize=_worded,
    )
    environment.filters |= {
        "counted": count,
        "method": method_in_words,
        "path": lambda name: quote(name, safe="", errors="surrogateescape"),
        "base64": lambda data: Markup(b64encode(data).decode()),
    }
    environment.globals |= {
        "version": __version__,
        "provenances": PROVENANCE,
        "allowable_caution": ALLOWABLE_CAUTION,
    }
    return environment
