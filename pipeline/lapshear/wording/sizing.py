"""Sizes for a load."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
