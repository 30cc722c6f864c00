"""The dimensioned drawing, alone and in reports."""

import re
from base64 import b64decode
from functools import cache
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.font_manager import findfont
from matplotlib.ft2font import FT2Font

import lapshear
from campaigns import write_campaign
from lapshear.mechanics.joint import JOINT_KINDS, STRAP_KINDS, Joint
from lapshear.mechanics.material import Material
from lapshear.report.drawing import drawing_picture, joint_drawing
from lapshear.wording import SI, Units
from pages import first_screen, words

US = Units("us")
SVG = "{http://www.w3.org/2000/svg}"
BARE = Joint(overlap=12.5, width=25)
STRAP = Joint(
    kind="single-strap",
    overlap=38.1,
    width=25.4,
    thickness=3.175,
    thickness_2=4,
    bondline=0.254,
    free_length=63.5,
    gap=12.7,
    tip_thickness=0.508,
    adhesive=Material(name="AV119"),
    adherend=Material(name="CR1"),
    adherend_2=Material(name="2024-T3"),
)
NAMES = [
    "",
    "CR1",
    "EA 9309.3NA",
    "W" * 60,
    "toughened acrylic with glass beads, grey",
    "Клей ВК-9",
]


def labels(svg):
    return {text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")} - {"plan"}


def outlines(svg, fill):
    """The corners of each polygon of this colour, as rows of x and y."""
    return [
        np.array([point.split(",") for point in one.get("points").split()], float)
        for one in ElementTree.fromstring(svg).iter(f"{SVG}polygon")
        if one.get("fill") == fill and one.get("stroke") != "none"
    ]


def parts(joint):
    return outlines(joint_drawing(joint.changed(adherend_2=None), SI), "#d4e7f3")


def thickness_at(outline, x):
    return np.ptp(outline[outline[:, 0] == x, 1])


@cache
def advance(letter):
    """In ems, from the font itself."""
    font = FT2Font(findfont("DejaVu Sans"))
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100


def box(text):
    """Left, top, right and bottom."""
    x, y, size = (float(text.get(name)) for name in ("x", "y", "font-size"))
    half = size * sum(map(advance, text.text)) / 2
    return x - half, y - 0.8 * size, x + half, y + 0.25 * size


def random_joint(random):
    def size(least, most, known=0.8):
        if random.random() > known:
            return None
        return np.exp(random.uniform(np.log(least), np.log(most), random.choice([None, 2])))

    sizes = {"thickness": size(0.1, 60), "thickness_2": size(0.1, 60)}
    thinnest = min((np.min(one) for one in sizes.values() if one is not None), default=1)
    return Joint(
        kind=str(random.choice(JOINT_KINDS)),
        overlap=size(1, 2000, known=1),
        width=size(1, 2000, known=1),
        bondline=size(0.05, 10),
        free_length=size(1, 2000),
        gap=size(0.05, 500),
        tip_thickness=size(thinnest / 20, thinnest, known=0.5),
        gap_filled=random.random() < 0.5,
        **sizes,
        **{
            role: Material(name=str(random.choice(NAMES)))
            for role in ("adhesive", "adherend", "adherend_2")
        },
    )


def drawings_in(folder):
    """The labels of each of a report's drawings."""
    page = (folder / "report.html").read_text(encoding="utf-8")
    found = re.findall(r'Not to scale[^"]*" src="data:image/svg\+xml;base64,([^"]+)"', page)
    return [labels(b64decode(one)) for one in found]


def test_each_dimension_has_its_key_and_its_value():
    names = {"adhesive AV119", "adherend CR1", "adherend_2 2024-T3"}
    assert labels(joint_drawing(STRAP, SI, load=4448.2216)) == names | {
        *("overlap 38.1 mm", "width 25.4 mm", "thickness 3.175 mm", "thickness_2 4 mm"),
        *("bondline 0.254 mm", "free_length 63.5 mm", "gap 12.7 mm", "tip_thickness 0.508 mm"),
        "load 4448 N",
    }
    assert labels(joint_drawing(STRAP.changed(gap_filled=True), US, load=4448.2216)) == names | {
        *("overlap 1.5 in", "width 1 in", "thickness 0.125 in", "thickness_2 0.157 in"),
        *("bondline 0.01 in", "free_length 2.5 in", "gap 0.5 in, gap_filled"),
        *("tip_thickness 0.02 in", "load 1000 lbf"),
    }


@pytest.mark.parametrize("kind", JOINT_KINDS)
def test_nothing_is_invented(kind):
    joint = BARE.changed(kind=kind, adhesive=Material(name="adhesive"))
    base = {"rigid base"} if kind == "bonded-strip" else set()
    assert labels(joint_drawing(joint, SI)) == {"overlap 12.5 mm", "width 25 mm"} | base


@pytest.mark.parametrize(
    ("key", "values", "units", "label"),
    [
        ("overlap", [10.02, 25.1, 59.97], SI, "overlap 10 to 60 mm"),
        ("overlap", [12.7, 50.8], US, "overlap 0.5 to 2 in"),
        ("overlap", [12.46, 12.55, 12.51], SI, "overlap 12.5 mm"),
        ("width", [24.93, 25.11, 25.16], SI, "width 25 mm"),
        ("width", [25.37, 25.44], US, "width 1 in"),
        ("thickness", [3.175, 3.175], SI, "thickness 3.175 mm"),
        ("bondline", [0.191, 0.213, 0.204], SI, "bondline 0.2 mm"),
        ("bondline", [0.05, 0.075], SI, "bondline 0.05 to 0.075 mm"),
    ],
)
def test_levels_are_a_range_and_scatter_is_one_value(key, values, units, label):
    assert label in labels(joint_drawing(BARE.changed(**{key: np.array(values)}), units))


def test_a_name_stays_text_and_is_shortened_in_the_middle():
    joint = BARE.changed(
        adhesive=Material(name='<b a="1">&\x1b\n接着'),
        adherend=Material(name=f"Steel {'very ' * 500}S355"),
    )
    shown = labels(joint_drawing(joint, SI))
    assert 'adhesive <b a="1">&\ufffd 接着' in shown
    (steel,) = [label for label in shown if label.startswith("adherend Steel")]
    assert "…" in steel and steel.endswith("S355") and len(steel) < 45


@pytest.mark.parametrize(
    ("kind", "part_count", "bond_count"),
    [
        ("single-lap", 2, 1),
        ("single-strap", 3, 2),
        ("double-lap", 3, 2),
        ("double-strap", 4, 4),
        ("bonded-strip", 2, 1),
    ],
)
def test_each_kind_has_its_parts_and_bonds(kind, part_count, bond_count):
    joint = STRAP.changed(kind=kind)
    bonds, filled = (
        len(outlines(joint_drawing(joint.changed(gap_filled=is_filled), SI), "#d55e00"))
        for is_filled in (False, True)
    )
    assert (len(parts(joint)), bonds) == (part_count, bond_count)
    assert filled == bonds + (kind in STRAP_KINDS)


def test_thicker_is_drawn_thicker_and_the_thinner_part_tapers_on_its_bonded_face():
    second, first = parts(BARE.changed(thickness=2, thickness_2=4, tip_thickness=1))
    arm = thickness_at(first, first[:, 0].min())
    assert thickness_at(second, second[:, 0].max()) == pytest.approx(2 * arm, abs=0.3)
    assert thickness_at(first, first[:, 0].max()) == pytest.approx(arm / 2, abs=0.3)
    assert thickness_at(second, second[:, 0].min()) == pytest.approx(arm / 2, abs=0.3)
    back = first[first[:, 1] == first[:, 1].min(), 0]
    assert np.ptp(back) == np.ptp(first[:, 0])


@pytest.mark.parametrize(
    ("clamped", "jaws", "pins", "caption"),
    [(True, 4, 0, "joint in grips,"), (False, 0, 2, "joint on pins,"), (None, 0, 0, "joint,")],
)
def test_grips_pins_or_neither(clamped, jaws, pins, caption):
    picture = drawing_picture(BARE, SI, clamped)
    assert len(outlines(picture.svg, "url(#hatched)")) == jaws
    assert picture.svg.count(b"<circle") == pins
    assert caption in picture.caption and "Not to scale" in picture.caption
    assert picture.svg == joint_drawing(BARE, SI, clamped)


def test_no_label_leaves_the_picture_or_meets_another_or_a_part():
    random = np.random.default_rng(18)
    for i in range(400):
        joint, load = random_joint(random), 10 ** random.uniform(0, 7)
        svg = joint_drawing(joint, (SI, US)[i % 2], (True, False, None)[i % 3], load)
        root = ElementTree.fromstring(svg)
        width, height = map(float, root.get("viewBox").split()[2:])
        texts = [box(text) for text in root.iter(f"{SVG}text")]
        solids = [
            (*outline.min(axis=0), *outline.max(axis=0))
            for fill in ("#d4e7f3", "#eceef0", "url(#hatched)")
            for outline in outlines(svg, fill)
        ]
        for left, top, right, bottom in texts + solids:
            assert 0 <= left < right <= width and 0 <= top < bottom <= height, joint
        for a, b in [*combinations(texts, 2), *((a, b) for a in texts for b in solids)]:
            assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1], joint
        keys = {label.split()[0] for label in labels(svg)}
        assert set(joint.dimensions) - keys <= (set() if joint.kind in STRAP_KINDS else {"gap"})


def test_series_that_differ_in_condition_or_material_share_a_drawing(report):
    (drawing,) = drawings_in(report("effects"))
    assert drawing == {"overlap 12.5 mm", "width 25 mm", "adhesive A or B"}
    assert "Not to scale" not in first_screen(report("effects") / "report.html")
    (drawing,) = drawings_in(report("bondline"))
    assert "bondline 0.127 to 0.508 mm" in drawing


def test_each_kind_of_specimen_is_drawn_up_to_three(tmp_path):
    rows = [
        f"{kind},{10 + 5 * i},25,{'' if i == 0 else 2},{5000 + 100 * n}"
        for i, kind in enumerate(JOINT_KINDS[:4])
        for n in range(3)
    ]
    table = "\n".join(["joint,overlap,width,thickness,force", *rows])
    folder = write_campaign(tmp_path / "c", table, "report: {units: us}")
    page = lapshear.analyse(folder).write(tmp_path / "out")
    assert drawings_in(page.parent) == [
        {"overlap 0.394 in", "width 0.984 in"},
        {"overlap 0.591 in", "width 0.984 in", "thickness 0.0787 in"},
        {"overlap 0.787 in", "width 0.984 in", "thickness 0.0787 in"},
    ]
    assert "Only the first 3 of 4 kinds of specimen are drawn" in words(page)


def test_each_joint_file_has_its_drawing(report):
    drawings = drawings_in(report("sandu-straps"))
    assert len(drawings) == 4 and all({"gap 20 mm", "load 3625 N"} <= one for one in drawings)
    assert sum("tip_thickness 0.5 mm" in one for one in drawings) == 2
    assert words(report("sandu-straps") / "report.html").count("joint on pins") == 2
