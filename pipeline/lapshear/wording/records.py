"""Warnings and notes about specimens and their grouping."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
