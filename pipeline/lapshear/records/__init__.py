"""Checks a campaign's rows and groups them into series and levels."""

from lapshear.records.validation import validate

__all__ = ["validate"]
