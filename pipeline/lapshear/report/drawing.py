"""A dimensioned drawing of a joint, as SVG: a side view over a plan, not to scale.

Each label is a key of a joint file and its value. The SVG is written directly, without matplotlib,
so that a page can redraw it as its user types. Positions are in pixels, with y downwards.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, cast

import numpy as np

from lapshear.mechanics.joint import SINGLE_KINDS, STRAP_KINDS, Joint, JointKind
from lapshear.mechanics.material import Material
from lapshear.mechanics.values import Value
from lapshear.notation.rounding import rounded
from lapshear.notation.words import printable
from lapshear.report.joints import MATERIAL_ROLES
from lapshear.wording import Units
from lapshear.wording.quantities import US_UNITS, as_typed

Point = tuple[float, float]
Span = tuple[float, float]

_WIDTH, _HEIGHT, _MARGIN = 740, 212, 6
# From the top: the line under the callouts, the side view, the lengths and the plan.
_SHELF_Y, _SIDE_Y, _LENGTHS_Y, _PLAN_Y = 33, 90, 158, 188
# Where the ends are held, and how far a part reaches into a grip or past a pin.
_LEFT, _CENTRE, _RIGHT, _HELD = 108, _WIDTH / 2, _WIDTH - 108, 22
_JAW, _GROUND = 8, 14  # the depths of a grip's jaw and of a rigid base
_FONT, _LABEL_GAP, _LONGEST_NAME = 11.0, 14, 205

_INK, _SOFT, _BLUE = "#1c2530", "#59636e", "#0072b2"
_ADHEREND, _ADHEREND_2, _ADHESIVE, _BONDED_AREA = "#d4e7f3", "#eceef0", "#d55e00", "#efbf99"
_HATCHED = "url(#hatched)"

# Sizes that differ by less than this share, or this many mm in a thin layer, differ as measured.
_SCATTER, _SCATTER_MM, _THIN_SCATTER = 0.04, 0.03, 0.2


@dataclass(frozen=True)
class Drawing:
    """What a template's `figure` shows."""

    svg: bytes
    caption: str


def drawing_picture(
    joint: Joint, units: Units, clamped: bool | None = None, load: float | None = None
) -> Drawing:
    """`joint_drawing` with its caption."""
    held = {True: " in grips", False: " on pins", None: ""}[clamped]
    caption = f"A {joint.kind} joint{held}, from the side and in plan. Not to scale."
    return Drawing(joint_drawing(joint, units, clamped, load), caption)


def joint_drawing(
    joint: Joint, units: Units, clamped: bool | None = None, load: float | None = None
) -> bytes:
    """A standalone SVG. What the joint does not give is drawn at a usual size, without a label.

    `clamped` draws grips, or pins if it is False. `load` is in N. A dimension that is an array is
    labelled with its range.
    """
    labels = {key: f"{key} {_length_text(value, units)}" for key, value in joint.dimensions.items()}
    return _drawn(
        joint, labels, clamped, "" if load is None else f"load {_number(load, 'N', units)}"
    )


def drawing_of_names(kind: str, clamped: bool = True) -> Drawing:
    """A kind of joint with the name of each of its dimensions, and no numbers."""
    sizes: dict[str, Any] = {"overlap": 25, "width": 25, "thickness": 2, "thickness_2": 2}
    sizes |= {"bondline": 0.2, "free_length": 50} | ({"gap": 5} if kind in STRAP_KINDS else {})
    joint = Joint(kind=cast(JointKind, kind), **sizes)
    svg = _drawn(
        joint, {key: key for key in sizes}, clamped if kind in SINGLE_KINDS else None, "load"
    )
    return Drawing(svg, f"A {kind} joint, from the side and in plan. Not to scale.")


def _drawn(joint: Joint, labels: dict[str, str], clamped: bool | None, load: str) -> bytes:
    shape = _shape_of(joint, labels, is_held=clamped is not None)
    elements = [
        *_side_view(joint, shape),
        *_supports(joint, shape, clamped),
        *_loads(joint, shape, load),
        *_callouts(_callouts_of(joint, shape, labels)),
        *_lengths(joint, shape, labels),
        *_plan(joint, shape, labels["width"]),
    ]
    return _document(f"{joint.kind} joint, not to scale", elements)


# The words


def _length_text(value: Value, units: Units) -> str:
    """'25 mm', or for several sizes '10 to 60 mm'."""
    if np.ndim(value) == 0:
        return _number(value, "mm", units)
    low, high, mean = float(np.min(value)), float(np.max(value)), float(np.mean(value))
    if high - low > max(_SCATTER * mean, min(_SCATTER_MM, _THIN_SCATTER * mean)):
        start, end = (_number(_as_meant(one), "mm", units) for one in (low, high))
        return f"{start.partition(' ')[0]} to {end}"
    two_digits = float(rounded(mean, 2))
    is_round = low < two_digits < high
    return _number(two_digits if is_round else _as_meant(mean), "mm", units)


def _as_meant(length: float) -> float:
    """Three digits, which suit a mean of measurements, unless it was typed in inches."""
    _, inches_per_mm = US_UNITS["mm"]
    return length if as_typed(length * inches_per_mm) else float(rounded(length))


def _number(value: float, unit: str, units: Units) -> str:
    """With its unit, and without trailing zeros."""
    shown = units.show(float(value), unit)
    text = format(shown.number, "digits 5" if unit == "mm" else "digits")
    if "." in text and "e" not in text:
        text = text.rstrip("0").rstrip(".")
    return f"{text} {shown.unit}"


def _material_label(role: str, material: Material | None) -> str:
    """'adhesive AV119', or "" for a material without a name of its own."""
    name = " ".join(printable(material.name).split()) if material else ""
    if name in ("", *MATERIAL_ROLES):
        return ""
    label, kept = f"{role} {name}", min(len(name) // 2, 20)
    while _text_width(label) > _LONGEST_NAME:
        label, kept = f"{role} {name[:kept]}…{name[-kept:]}", kept - 1
    return label


def _text_width(text: str) -> float:
    """A little more than it takes in DejaVu Sans, the widest of the fonts that are asked for."""
    return _FONT * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " .,:;'!|/()-fijlrtIJ":
        return 0.38
    if letter.islower() and letter.isascii() and letter not in "mw":
        return 0.63
    if letter in "0123456789_":
        return 0.64
    return 0.8 if letter.isascii() and letter.isupper() and letter not in "MW" else 1.0


# The proportions


@dataclass(frozen=True)
class _Face:
    """A face of a part, by its y at the start and at the end of the overlap."""

    start: float
    end: float

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def moved(self, at_start: float, at_end: float) -> "_Face":
        return _Face(self.start + at_start, self.end + at_end)


@dataclass(frozen=True)
class _Shape:
    """One bond, from x = `start` to `end`, and its two parts. Mirroring gives the other bonds.

    The first part comes from the left, and has its tip at `end`. The second has its tip at `start`.
    `left` is the x of the first part's far end.
    """

    left: float
    start: float
    end: float
    first_back: _Face
    first_bonded: _Face
    second_bonded: _Face
    second_back: _Face

    @property
    def right(self) -> float:
        return _WIDTH - self.left

    @property
    def second_is_on_top(self) -> bool:
        return self.second_back.start < self.first_back.start

    @property
    def first_arm(self) -> Span:
        """Its top and bottom, outside the overlap."""
        return _ordered(self.first_back.start, self.first_bonded.start)

    @property
    def second_arm(self) -> Span:
        return _ordered(self.second_bonded.end, self.second_back.end)


def _shape_of(joint: Joint, labels: dict[str, str], is_held: bool) -> _Shape:
    """A strap or an outer adherend lies on top, where a callout reaches it."""
    start, end = _overlap_span(joint, _text_width(labels["overlap"]))
    first, second, bondline, tip = _drawn_thicknesses(joint)
    first_tip = tip or first
    second_tip = second if joint.kind == "bonded-strip" else tip or second
    towards_second = 1 if joint.kind in ("single-lap", "bonded-strip") else -1

    def beyond(face: _Face, at_start: float, at_end: float) -> _Face:
        return face.moved(towards_second * at_start, towards_second * at_end)

    middle = _Face(_SIDE_Y, _SIDE_Y)
    if joint.bonds == 2:
        first_bonded = beyond(middle, first / 2, first_tip / 2)
    else:
        # As in `fem.mesh.bond_rise`: the thinner part is tapered on its bonded face alone.
        rise = min(first, second) - tip if tip and joint.kind in SINGLE_KINDS else 0.0
        first_bonded = beyond(middle, rise / 2, -rise / 2)
    second_bonded = beyond(first_bonded, bondline, bondline)
    return _Shape(
        left=_LEFT - _HELD if is_held else _LEFT,
        start=start,
        end=end,
        first_back=beyond(first_bonded, -first, -first_tip),
        first_bonded=first_bonded,
        second_bonded=second_bonded,
        second_back=beyond(second_bonded, second_tip, second),
    )


def _overlap_span(joint: Joint, label_width: float) -> Span:
    """The overlap has its share of the length, as far as the labels leave room."""
    overlap = _typical(joint.overlap)
    arms = 2 * (_typical(joint.free_length) or max(overlap, 50.0))
    shortest = max(label_width + 10, 100)
    if joint.kind not in STRAP_KINDS:
        length = _within((_RIGHT - _LEFT) * overlap / (overlap + arms), shortest, 250)
        return _CENTRE - length / 2, _CENTRE + length / 2
    gap = _typical(joint.gap) or overlap / 4
    scale = (_RIGHT - _LEFT) / (2 * overlap + gap + arms)
    end = _CENTRE - _within(scale * gap, 20, 56) / 2
    return end - max(min(scale * overlap, 125), min(shortest, 150)), end


def _drawn_thicknesses(joint: Joint) -> tuple[float, float, float, float]:
    """Of the two parts, the bondline and the tip, which is 0 without a taper."""
    first, second = _typical(joint.thickness), _typical(joint.second_thickness)
    tip = _typical(joint.tip_thickness)
    usual = first or second or max(2.0, 4 * tip)
    first, second = first or usual, second or max(usual / joint.bonds, tip)
    thickest = max(first, second)
    scale = _within(11 * math.sqrt(thickest), 10, 26 if joint.bonds == 1 else 19) / thickest
    first, second = max(scale * first, 6), max(scale * second, 6)
    return (
        first,
        _GROUND if joint.has_rigid_base else second,
        _within(2 * scale * _typical(joint.bondline), 3.5, 8),
        max(scale * tip, 2) if tip else 0.0,
    )


def _typical(value: Value) -> float:
    """One size that stands for an array of them; 0 for none."""
    return 0.0 if value is None else float(np.mean(value))


def _within(value: float, least: float, most: float) -> float:
    return max(min(value, most), least)


def _ordered(one: float, other: float) -> Span:
    return min(one, other), max(one, other)


def _mirrored(outline: Iterable[Point]) -> list[Point]:
    return [(_WIDTH - x, y) for x, y in outline]


def _upside_down(outline: Iterable[Point]) -> list[Point]:
    return [(x, 2 * _SIDE_Y - y) for x, y in outline]


# The side view


def _side_view(joint: Joint, shape: _Shape) -> Iterator[str]:
    def along(face: _Face) -> list[Point]:
        return [(shape.start, face.start), (shape.end, face.end)]

    def between(one: _Face, other: _Face) -> list[Point]:
        return [*along(one), *reversed(along(other))]

    first = [
        (shape.left, shape.first_back.start),
        *between(shape.first_back, shape.first_bonded),
        (shape.left, shape.first_bonded.start),
    ]
    firsts, bonds = [first], [between(shape.first_bonded, shape.second_bonded)]
    back, bonded = along(shape.second_back), along(shape.second_bonded)
    if joint.kind in STRAP_KINDS:
        firsts.append(_mirrored(first))
        bonds.append(_mirrored(bonds[0]))
        half = [*reversed(bonded), *back]
        seconds = [half + _mirrored(reversed(half))]
    elif joint.has_rigid_base:
        seconds = [_corners((shape.start, _RIGHT), shape.second_arm)]
    else:
        far_end = [(shape.right, shape.second_back.end), (shape.right, shape.second_bonded.end)]
        seconds = [[*back, *far_end, *reversed(bonded)]]
    if joint.bonds == 2:
        bonds += [_upside_down(bond) for bond in bonds]
        seconds.append(_upside_down(seconds[0]))
    if joint.gap_filled and joint.kind in STRAP_KINDS:
        strap = shape.second_bonded.end
        bottom = 2 * _SIDE_Y - strap if joint.bonds == 2 else shape.first_back.end
        bonds.append(_corners((shape.end, _WIDTH - shape.end), (strap, bottom)))
    yield from (_polygon(outline, _ADHESIVE, edge=_ADHESIVE) for outline in bonds)
    yield from (_polygon(outline, _second_fill(joint)) for outline in seconds)
    yield from (_polygon(outline, _ADHEREND) for outline in firsts)


def _second_fill(joint: Joint) -> str:
    if joint.has_rigid_base:
        return _HATCHED
    return _ADHEREND if joint.adherend_2 is None else _ADHEREND_2


def _right_arms(joint: Joint, shape: _Shape) -> list[Span]:
    """The top and bottom of each part that is pulled to the right, from the top."""
    if joint.kind in STRAP_KINDS:
        return [shape.first_arm]
    if joint.kind == "bonded-strip":
        return []
    top, bottom = shape.second_arm
    return [(top, bottom), (2 * _SIDE_Y - bottom, 2 * _SIDE_Y - top)][: joint.bonds]


def _supports(joint: Joint, shape: _Shape, clamped: bool | None) -> Iterator[str]:
    if joint.kind == "bonded-strip" and not joint.has_rigid_base:
        yield from _base_supports(shape)
    if clamped is None:
        return
    ends = [
        (_LEFT, shape.left, [shape.first_arm]),
        (_RIGHT, shape.right, _right_arms(joint, shape)),
    ]
    for held_at, far_end, arms in ends:
        if not arms:
            continue
        top, bottom = arms[0][0], arms[-1][1]
        if len(arms) == 2:
            spacer = (held_at if clamped else held_at - 10, far_end)
            yield _polygon(_corners(spacer, (arms[0][1], arms[1][0])), _HATCHED)
        if clamped:
            yield _polygon(_corners((held_at, far_end), (top - _JAW, top)), _HATCHED)
            yield _polygon(_corners((held_at, far_end), (bottom, bottom + _JAW)), _HATCHED)
        else:
            yield from _pin(held_at, (top + bottom) / 2, foot=bottom + _JAW)


def _pin(x: float, y: float, foot: float) -> Iterator[str]:
    yield _polygon([(x, y), (x + 8, foot), (x - 8, foot)], "#fff")
    yield _polygon(_corners((x - 12, x + 12), (foot, foot + 4)), _HATCHED, edge="none")
    yield _line((x - 12, foot), (x + 12, foot))
    yield _circle((x, y), 3, "#fff")


def _base_supports(shape: _Shape) -> Iterator[str]:
    """An elastic base lies on rollers, since it does not bend, and is held at its far end."""
    top, bottom = shape.second_arm
    floor, wall = bottom + 6, shape.right
    # The base's thickness is dimensioned halfway between two rollers.
    first, callout = shape.start + 10, (shape.end + _RIGHT) / 2
    for x in np.arange(first, wall - 6, (callout - first) / 4.5):
        yield _circle((x, bottom + 3), 3, "#fff")
    inner = [(shape.start, floor), (wall, floor), (wall, top - _JAW)]
    outer = [(wall + 6, top - _JAW), (wall + 6, floor + 6), (shape.start, floor + 6)]
    yield _polygon([*inner, *outer], _HATCHED, edge="none")
    yield _line(*inner)


def _loads(joint: Joint, shape: _Shape, label: str) -> Iterator[str]:
    left, right = shape.left - 5, shape.right + 5
    y = sum(shape.first_arm) / 2
    yield _load_arrow(left, left - 50, y)
    for arm in _right_arms(joint, shape):
        yield _load_arrow(right, right + 50, sum(arm) / 2)
    if label:
        half = _text_width(label) / 2
        fits_beside_grip = 2 * half + _MARGIN < shape.left
        above = y - 9 if fits_beside_grip else shape.first_arm[0] - _JAW - 5
        yield _text((max(left - half, _MARGIN + half), above), label, colour=_BLUE)


def _load_arrow(tail: float, tip: float, y: float) -> str:
    shaft = _line((tail, y), (tip + math.copysign(9, tail - tip), y), colour=_BLUE, weight=2)
    return shaft + _arrowhead((tail, y), (tip, y), length=12, colour=_BLUE)


# The thicknesses and materials, above the side view


@dataclass(frozen=True)
class _Callout:
    """Words that lead to a layer at `x`. With a `dimension`, arrows show the layer's thickness."""

    x: float
    layer: Span
    dimension: str = ""
    name: str = ""

    @property
    def lines(self) -> list[str]:
        """From the bottom."""
        return [line for line in (self.dimension, self.name) if line]


def _callouts_of(joint: Joint, shape: _Shape, labels: dict[str, str]) -> list[_Callout]:
    """Those that have something to say, from the left."""
    is_strap = joint.kind in STRAP_KINDS
    bond_x = (shape.start + shape.end) / 2
    second_name = _material_label("adherend_2", joint.adherend_2)
    if shape.second_is_on_top:
        tip = shape.start, _ordered(shape.second_back.start, shape.second_bonded.start)
    else:
        tip = shape.end, _ordered(shape.first_back.end, shape.first_bonded.end)
    callouts = [
        _Callout(
            (_LEFT + shape.start) / 2,
            shape.first_arm,
            labels.get("thickness", ""),
            _material_label("adherend", joint.adherend),
        ),
        _Callout(
            _WIDTH - bond_x if is_strap else bond_x,
            _ordered(shape.first_bonded.middle, shape.second_bonded.middle),
            labels.get("bondline", ""),
            _material_label("adhesive", joint.adhesive),
        ),
        _Callout(*tip, labels.get("tip_thickness", "")),
        _Callout(
            _CENTRE if is_strap else (shape.end + _RIGHT) / 2,
            shape.second_arm,
            labels.get("thickness_2", ""),
            f"rigid {second_name or 'base'}" if joint.has_rigid_base else second_name,
        ),
    ]
    return sorted((one for one in callouts if one.lines), key=lambda one: one.x)


def _callouts(callouts: Sequence[_Callout]) -> Iterator[str]:
    widths = [max(map(_text_width, one.lines)) for one in callouts]
    centres, scale = _side_by_side([one.x for one in callouts], widths)
    for one, centre, width in zip(callouts, centres, widths, strict=True):
        for row, line in enumerate(one.lines):
            colour = _INK if line == one.dimension else _SOFT
            yield _text((centre, _SHELF_Y - 5 - 13.5 * row), line, _FONT * scale, colour)
        left, right = centre - scale * width / 2, centre + scale * width / 2
        yield _line((left, _SHELF_Y), (right, _SHELF_Y))
        leader = [(_within(one.x, left, right), _SHELF_Y), (one.x, _SHELF_Y + 16)]
        top, bottom = one.layer
        if one.dimension:
            yield _line(*leader, (one.x, bottom + 12))
            yield _arrowhead((one.x, top - 1), (one.x, top))
            yield _arrowhead((one.x, bottom + 1), (one.x, bottom))
        else:
            yield _line(*leader, (one.x, (top + bottom) / 2))
            yield _circle((one.x, (top + bottom) / 2), 1.5, _INK)


def _side_by_side(wanted: Sequence[float], widths: Sequence[float]) -> tuple[list[float], float]:
    """The centres of a row of labels, near those `wanted`, and the scale at which they all fit."""
    room = _WIDTH - 2 * _MARGIN - _LABEL_GAP * (len(widths) - 1)
    scale = room / max(sum(widths), room)
    halves = [scale * width / 2 for width in widths]

    def pushed_right(centres: Sequence[float], halves: Sequence[float]) -> list[float]:
        placed, edge = [], float(_MARGIN)
        for centre, half in zip(centres, halves, strict=True):
            placed.append(max(centre, edge + half))
            edge = placed[-1] + half + _LABEL_GAP
        return placed

    def from_the_right(centres: Sequence[float]) -> list[float]:
        return [_WIDTH - centre for centre in reversed(centres)]

    def pushed_left(centres: Sequence[float]) -> list[float]:
        return from_the_right(pushed_right(from_the_right(centres), halves[::-1]))

    # Either order of pushing leaves no label on another. Their mean favours neither side.
    one = pushed_left(pushed_right(wanted, halves))
    other = pushed_right(pushed_left(wanted), halves)
    return [(a + b) / 2 for a, b in zip(one, other, strict=True)], scale


# The lengths, below the side view


def _lengths(joint: Joint, shape: _Shape, labels: dict[str, str]) -> Iterator[str]:
    """A chain of dimensions. The gap is too short for its label, which stands to its right."""
    spans = {"free_length": (_LEFT, shape.start), "overlap": (shape.start, shape.end)}
    texts = {key: labels[key] for key in spans if key in labels}
    wanted = {key: sum(spans[key]) / 2 for key in texts}
    if "free_length" in texts:
        half = _text_width(texts["free_length"]) / 2
        wanted["free_length"] = min(wanted["free_length"], shape.start - half - 4)
    gap = [labels.get("gap", ""), "gap_filled" if joint.gap_filled else ""]
    if joint.kind in STRAP_KINDS and any(gap):
        texts["gap"] = ", ".join(filter(None, gap))
        spans["gap"] = shape.end, _WIDTH - shape.end
        wanted["gap"] = spans["gap"][1] + 10 + _text_width(texts["gap"]) / 2
        yield _line(
            (spans["gap"][1], _LENGTHS_Y), (2 * wanted["gap"] - spans["gap"][1], _LENGTHS_Y)
        )
    for x in sorted({x for key in texts for x in spans[key]}):
        yield _line((x, _underside(joint, shape, x) + 3), (x, _LENGTHS_Y + 4), colour=_SOFT)
    widths = [_text_width(text) for text in texts.values()]
    centres, scale = _side_by_side(list(wanted.values()), widths)
    for key, centre, width in zip(texts, centres, widths, strict=True):
        yield _dimension_line((spans[key][0], _LENGTHS_Y), (spans[key][1], _LENGTHS_Y))
        across = centre - scale * width / 2, centre + scale * width / 2
        yield _polygon(_corners(across, (_LENGTHS_Y - 15, _LENGTHS_Y - 3)), "#fff", edge="none")
        yield _text((centre, _LENGTHS_Y - 5), texts[key], _FONT * scale)


def _underside(joint: Joint, shape: _Shape, x: float) -> float:
    """The lowest y of the parts at the held end, or at an end of an overlap."""
    if x == _LEFT:
        return shape.first_arm[1]
    faces = shape.first_back, shape.second_back
    ys = [face.start if x == shape.start else face.end for face in faces]
    return 2 * _SIDE_Y - min(ys) if joint.bonds == 2 else max(ys)


# The plan


def _plan(joint: Joint, shape: _Shape, label: str) -> Iterator[str]:
    """The tips of the part that lies underneath are dashed."""
    half = _within(13 * math.sqrt(_typical(joint.width) / _typical(joint.overlap)), 9, 18)
    top, bottom = _PLAN_Y - half, _PLAN_Y + half

    def area(along: Span, fill: str, edge: str = "none") -> str:
        return _polygon(_corners(along, (top, bottom)), fill, edge)

    right = _RIGHT if joint.has_rigid_base else shape.right
    first_tips, second_tips = [shape.end], [shape.start]
    yield area((shape.left, shape.start), _ADHEREND)
    yield area((shape.start, shape.end), _BONDED_AREA)
    if joint.kind in STRAP_KINDS:
        gap_end, strap_end = _WIDTH - shape.end, _WIDTH - shape.start
        first_tips.append(gap_end)
        second_tips.append(strap_end)
        yield area((shape.end, gap_end), _BONDED_AREA if joint.gap_filled else _second_fill(joint))
        yield area((gap_end, strap_end), _BONDED_AREA)
        yield area((strap_end, right), _ADHEREND)
    else:
        yield area((shape.end, right), _second_fill(joint))
    yield area((shape.left, right), "none", edge=_INK)
    hidden = first_tips if shape.second_is_on_top else second_tips
    for x in (*first_tips, *second_tips):
        yield _line((x, top), (x, bottom), weight=1, dashed=x in hidden)

    label_width = _text_width(label)
    fits_on_arm = shape.left + 17 + label_width < shape.start
    x = 10 + (shape.left if fits_on_arm else shape.start)
    yield _dimension_line((x, top), (x, bottom))
    yield _text((x + 7 + label_width / 2, _PLAN_Y + 4), label)
    yield _text((shape.left - 26, _PLAN_Y + 4), "plan", colour=_SOFT)


# SVG


def _document(title: str, elements: Iterable[str]) -> bytes:
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" text-anchor="middle" '
        'font-family="DejaVu Sans, Verdana, Arial, sans-serif" stroke-linejoin="round">'
    )
    hatching = (
        '<defs><pattern id="hatched" width="4" height="4" patternUnits="userSpaceOnUse" '
        f'patternTransform="rotate(45)">{_line((2, 0), (2, 4), colour=_SOFT)}</pattern></defs>'
    )
    paper = f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="#fff"/>'
    lines = [opening, f"<title>{title}</title>", hatching, paper, *elements, "</svg>\n"]
    return "\n".join(lines).encode()


def _corners(along: Span, across: Span) -> list[Point]:
    (left, right), (top, bottom) = along, across
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _polygon(outline: Iterable[Point], fill: str, edge: str = _INK) -> str:
    return f'<polygon points="{_points(outline)}" fill="{fill}" stroke="{edge}"/>'


def _line(*points: Point, colour: str = _INK, weight: float = 0.7, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="4 2.5"' if dashed else ""
    pen = f'stroke="{colour}" stroke-width="{weight}"{dashes}'
    return f'<polyline points="{_points(points)}" fill="none" {pen}/>'


def _circle(centre: Point, radius: float, fill: str) -> str:
    x, y = centre
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{fill}" stroke="{_INK}"/>'


def _arrowhead(tail: Point, tip: Point, length: float = 7, colour: str = _INK) -> str:
    dx, dy = ((a - b) * length / math.dist(tail, tip) for a, b in zip(tail, tip, strict=True))
    x, y = tip[0] + dx, tip[1] + dy
    barbs = [(x - 0.3 * dy, y + 0.3 * dx), (x + 0.3 * dy, y - 0.3 * dx)]
    return _polygon([tip, *barbs], colour, edge="none")


def _dimension_line(one: Point, other: Point) -> str:
    return _line(one, other) + _arrowhead(one, other) + _arrowhead(other, one)


def _text(at: Point, text: str, size: float = _FONT, colour: str = _INK) -> str:
    """`at` is the middle of its baseline."""
    place = f'x="{at[0]:.1f}" y="{at[1]:.1f}"'
    return f'<text {place} font-size="{size:.1f}" fill="{colour}">{escape(text)}</text>'
