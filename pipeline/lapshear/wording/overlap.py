"""Trends, the optimum overlap, and the load to design with."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
