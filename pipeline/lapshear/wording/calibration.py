"""Cohesive laws that were fitted to tests, or set against them."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
