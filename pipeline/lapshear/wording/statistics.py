"""Allowables and their diagnostics."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
