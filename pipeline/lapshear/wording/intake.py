"""Warnings about files that state a quantity."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
