"""The stress and failure models: their ranges, assumptions and refusals."""

from lapshear.wording import Words

SENTENCES: dict[str, Words] = {}
