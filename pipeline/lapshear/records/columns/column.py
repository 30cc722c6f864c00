"""One of the user's own columns."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from lapshear.campaign import EXTRA
from lapshear.records.columns.quantities import (
    Quantity,
    header_unit,
    hours,
    split_quantity,
    without_brackets,
)
from lapshear.records.vocabulary import may_say, says, words, words_in


@dataclass(frozen=True, eq=False)
class Column:
    """A further column: `key` is its name in the table, and `header` is as typed, with its unit."""

    key: str
    header: str
    cells: pd.Series

    @property
    def name(self) -> str:
        """What campaign.yaml calls it."""
        return self.key.removeprefix(EXTRA)

    @property
    def title(self) -> str:
        return without_brackets(self.header) or self.header

    @cached_property
    def texts(self) -> list[str]:
        return [text for text in self.cells.unique().tolist() if text]

    @cached_property
    def numbers(self) -> dict[str, Quantity]:
        """The cells' numbers; none where most of the distinct cells are words."""
        counted = says(self.header, "cycles") or hours(header_unit(self.header)) == 1
        texts = (text for text in self.texts if not text[0].isalpha())
        found = {text: q for text in texts if (q := split_quantity(text, whole=counted))}
        return found if 2 * len(found) >= len(self.texts) else {}

    @cached_property
    def unit(self) -> str:
        """The header's unit, else that of the cells: the smallest, if they are times."""
        own = [quantity.unit for quantity in self.numbers.values() if quantity.unit]
        if own and all(map(hours, own)):
            own = [min(own, key=lambda unit: hours(unit) or 0)]
        return header_unit(self.header) or (own[0] if len(set(map(words, own))) == 1 else "")

    @cached_property
    def _words(self) -> set[str]:
        return words_in(self.texts)

    def numbers_in(self, rows: pd.DataFrame) -> pd.Series:
        """Each row's number as typed, or NaN."""
        numbers = {text: quantity.number for text, quantity in self.numbers.items()}
        return rows[self.key].map(numbers).astype(float)

    def saying(self, *lists: str) -> pd.Series:
        """Whether each cell holds an entry of any of the lists."""
        texts = self.texts if may_say(self._words, *lists) else []
        return self.cells.isin([text for text in texts if says(text, *lists)])

    def filled(self, table: pd.DataFrame) -> "Column":
        """The column as it stands in a table whose empty cells may have been filled since."""
        cells = table[self.key]
        return self if cells.equals(self.cells) else Column(self.key, self.header, cells)


def further_columns(table: pd.DataFrame, headers: dict[str, str]) -> list[Column]:
    keys = [key for key in table if key.startswith(EXTRA)]
    return [Column(key, headers.get(key, key.removeprefix(EXTRA)), table[key]) for key in keys]
