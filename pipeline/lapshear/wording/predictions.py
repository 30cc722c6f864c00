"""Predicted failure loads beside the measured ones."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
