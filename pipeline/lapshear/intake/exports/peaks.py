"""Which headers, rows and lines of an export state a specimen's peak."""

import re

from lapshear.intake.cells.sheets import SPACES, split_line
from lapshear.intake.exports.channels import Channel, make_channel
from lapshear.intake.layout.headers import Head
from lapshear.notation.numbers import scan
from lapshear.notation.summary_labels import names_statistic
from lapshear.notation.units import find_unit, is_value
from lapshear.notation.words import stem


def is_peak(channel: Channel) -> bool:
    """As "Maximum load" is, and "Load at maximum extension" is not."""
    other = any(channel.says(key) for key in ("crosshead", "travel", "not_measured"))
    return channel.says("peak") and not other


def fits(row: list[str], first: list[str], forces: list[Channel]) -> bool:
    """Whether a row could be a result, as a title and "Width; 25; mm" could not."""
    key, *values = [cell for cell in row if cell] or [""]
    with_unit = len(values) == 2 and find_unit(values[1]) and values[1] not in first
    setting = with_unit or (len(values) == 1 and Channel(0, key).names_specimens)
    return len(row) > min(c.index for c in forces) and bool(any(row[1:] or row)) and not setting


def is_rival(other: Channel, chosen: Channel, by_user: bool) -> bool:
    """Whether a column beside the peak is named like it, or is called a peak too."""
    if other.unit != chosen.unit or not other.name or names_statistic(other.name):
        return False
    return stem(other.name) == stem(chosen.name) or (is_peak(other) and not by_user)


def stated_peak(text: str, delimiter: str) -> tuple[Channel, str] | None:
    """The key and the value of a line such as "Fmax; 5285; N" or "Peak load: 5,3 kN"."""
    cells = [cell.strip(' "') for cell in re.split(r"[:=]", text)][-2:]
    if not is_value(cells[-1]) or len(cells) < 2:
        cells = [c for c in split_line(text, "\t" if delimiter == SPACES else delimiter) if c]
    if len(cells) == 1:
        cells = [cell.strip() for cell in re.split(r"[:=]|\s{2,}", cells[0]) if cell.strip()]
    values = [cell for cell in cells[1:] if is_value(cell)]
    if len(values) != 1 or len(cells) > 3 or not (number := scan(values[0])):
        return None
    unit = number.unit or next((cell for cell in cells[1:] if cell != values[0]), "")
    key = make_channel(Head(0, cells[0], unit=unit.strip("()[]")))
    is_one = key.kind == "force" and is_peak(key) and not names_statistic(text)
    return (key, values[0]) if is_one else None
