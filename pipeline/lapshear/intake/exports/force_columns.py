"""Which columns of a block are measured forces, and in which unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lapshear.errors import Problem
from lapshear.intake.entries import Meaning
from lapshear.intake.exports.channels import Channel
from lapshear.intake.exports.options import SET_COLUMN, SET_UNIT, Options, if_several
from lapshear.intake.layout.captions import declared_unit, mentioned_unit
from lapshear.mechanics.values import Array
from lapshear.notation.header_units import split_heading
from lapshear.notation.units import USUAL, factor_of, find_unit, kind_of
from lapshear.notation.words import fold, stem, tokens

ByChannel = dict[Channel, Array]
# Peaks that agree within this share are one force, shown twice.
SAME_PEAK = 0.002


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def peak_of(values: Array) -> float:
    return float(np.nanmax(np.abs(values)))


def named_by_the_user(channels: Sequence[Channel], options: Options) -> list[Channel]:
    """By a name or a number, or by several with commas between them."""

    def pick(wanted: str) -> list[Channel]:
        keys = fold(wanted), fold(split_heading(wanted).name)
        exact = [c for c in channels if c.name and fold(c.name + c.unit_text) == keys[0]]
        named = [c for c in channels if c.name and fold(c.name) in keys]
        return exact or named or [c for c in channels if str(c.index + 1) == wanted.strip()]

    wanted = options.force_column or ""
    picks = [pick(part) for part in options.force_columns]
    listed = [c for c in channels if any(c in picked for picked in picks)] if all(picks) else []
    return listed or pick(wanted)


def by_unit(channels: Sequence[Channel]) -> list[Channel]:
    """ "Mass (kg)" is no force beside "Load (N)"."""
    forces = [c for c in channels if c.kind == "force"]
    weights = [c for c in forces if fold(c.unit_text) in ("kg", "lb") and not c.says("force")]
    return [c for c in forces if c not in weights] or forces


def by_name(channels: Sequence[Channel]) -> list[Channel]:
    named = [c for c in channels if c.says("force") and not c.says("time")]
    without_unit = [c for c in named if c.kind is None]
    return without_unit or [c for c in named if c.kind in ("stress", "other")]


def by_stress(channels: Sequence[Channel]) -> list[Channel]:
    """For want of a force: the shear stress, or else the first, and those named like it."""
    stresses = [c for c in channels if c.kind == "stress" and not c.says("modulus")]
    first = max(stresses, key=lambda channel: channel.says("shear"), default=None)
    return [c for c in stresses if first and stem(c.name) == stem(first.name)]


RULES = (by_unit, by_name, by_stress)


def force_channels(channels: Sequence[Channel], options: Options) -> list[Channel]:
    measured = [channel for channel in channels if not channel.says("not_measured")]
    guessed = next((picked for rule in RULES if (picked := rule(measured))), [])
    if not options.force_column:
        return guessed
    # A number that a campaign sets for its files without headers may be a travel in the others.
    named = named_by_the_user(channels, options)
    misses = named and all(channel.kind in ("length", "time") for channel in named)
    return guessed if misses and options.per_area and guessed else named


@dataclass(frozen=True)
class Scale:
    """The unit of a channel of forces or of stresses. It is `guessed` if nothing said so."""

    unit: str = "N"
    guessed: bool = False
    problems: tuple[Problem, ...] = ()

    @property
    def is_stress(self) -> bool:
        return kind_of(self.unit) == "stress"

    @property
    def factor(self) -> float:
        return factor_of(self.unit, "stress" if self.is_stress else "force")

    @property
    def meaning(self) -> Meaning:
        return Meaning("strength" if self.is_stress else "force", self.unit)


def force_scale(channel: Channel, captions: Sequence[str], options: Options, line: int) -> Scale:
    """The column's unit, else the user's, else one declared above. An unknown one is never N."""
    remedy = f"Give the unit with {SET_UNIT}."
    given = find_unit(options.force_unit or "")
    if channel.unit and channel.kind in ("force", "stress"):
        problems = []
        if given and given.kind == channel.kind and given != channel.unit:
            own = channel.unit_text
            message = f"'{channel.title}' is read in its own {own}, not {options.force_unit}"
            problems.append(options.warning(message, "Correct its header if that is wrong.", line))
        return Scale(channel.unit_text, problems=tuple(problems))
    if given and channel.kind in (None, "other"):
        return Scale(options.force_unit or "")
    if channel.unit_text:
        known = USUAL["force"]
        message = f"'{channel.unit_text}' of '{channel.title}' is no unit of force ({known})"
        other = f"Choose another column with {SET_COLUMN}."
        raise options.refusal(message, remedy if channel.kind in (None, "other") else other, line)
    if declared := declared_unit(captions, "force", lambda key: True):
        return Scale(declared)
    if word := mentioned_unit(captions, "force"):
        message = f"'{channel.title}' has no unit, and the lines above it speak of {word}"
        raise options.refusal(message, remedy, line)
    warning = options.warning(f"'{channel.title}' has no unit and is read as N", remedy, line)
    return Scale(guessed=True, problems=(warning,))


def choose_forces(
    forces: ByChannel, abscissas: Sequence[Channel], options: Options, line: int
) -> tuple[ByChannel, list[Problem]]:
    """One force for each specimen. Several are specimens side by side, or rivals for one."""
    if len(forces) == 1 or len(options.force_columns) > 1 or has_own_abscissas(forces, abscissas):
        return forces, []
    kept = {c: v for c, v in forces.items() if np.ptp(finite(v)) > 0} or forces
    kept = {c: v for c, v in kept.items() if not c.says("peak")} or kept
    peaks = {channel: peak_of(values) for channel, values in kept.items()}
    first = next(iter(kept))
    alike = len({(stem(c.name), c.unit_text) for c in kept}) == 1
    if len(kept) == 1 or (not alike and _same_peaks(kept)):
        return {first: kept[first]}, []
    if alike and len({c.label for c in kept}) == len(kept):
        return kept, []
    remedy = if_several(channel.index for channel in kept)
    moving = [c for c in kept if not is_ramp(kept[c])] or list(kept)
    if len(moving) > 1 and (alike or (len(kept) > 2 and not any(c.says("force") for c in kept))):
        message = f"{len(kept)} force columns are read as one specimen each"
        return kept, [options.warning(message, remedy, line)]
    strong = [c for c in moving if peaks[c] > max(peaks[other] for other in moving) / 10]
    listed = ", ".join(f"'{channel.title}'" for channel in kept)
    if len(strong) != 1:
        raise options.refusal(f"several columns could be the force: {listed}", remedy, line)
    message = f"of {listed}, '{strong[0].title}' is read as the measured force"
    return {strong[0]: kept[strong[0]]}, [options.warning(message, remedy, line)]


def _same_peaks(forces: ByChannel) -> bool:
    peaks = [peak_of(values) for values in forces.values()]
    return bool(np.ptp(peaks) <= SAME_PEAK * peaks[0])


def has_own_abscissas(readings: ByChannel, abscissas: Sequence[Channel]) -> bool:
    """Whether each force stands by a time or travel of its own, and is named like it."""
    forces = list(readings)
    gaps = [range(a.index, b.index) for a, b in pairwise(forces)]
    between = all(any(channel.index in gap for channel in abscissas) for gap in gaps)
    if len(abscissas) < len(forces) or not between:
        return False
    if len({stem(c.name) for c in forces}) == 1:
        twice = len({c.unit for c in forces}) > 1 and _same_peaks(readings)
        return not twice or len({c.label for c in forces}) > 1
    common = set.intersection(*(set(tokens(c.name)) for c in forces))
    around = {word for channel in abscissas for word in tokens(channel.name)}
    own_words = (set(tokens(c.name)) - common for c in forces)
    return all(own and own <= around for own in own_words)


def is_ramp(values: Array) -> bool:
    """Whether values run on straight lines as a set point does, and no measurement."""
    steps = np.diff(finite(values))
    if steps.size < 10:
        return False
    return bool(np.mean(np.abs(np.diff(steps)) <= 1e-3 * np.abs(steps).mean()) > 0.9)
