"""Acceptance, comparisons, retention and effects."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
