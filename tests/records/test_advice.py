"""Each remedy is followed: the message goes, and the series are the right ones."""

import pytest

from lapshear import InputError

SIX = [6900, 7100, 7000, 6800, 7200, 7050]
LAPS = ["Single lap test"] * 3 + ["Double lap test"] * 3
WEAK = {"Fmax (N)": [*SIX, *(force / 2 for force in SIX)]}
LAST_OUT = {"Exclude": [""] * 5 + ["slipped"]}


def last(value, others=7000):
    return [others] * 5 + [value]


# The columns and settings, words of the remedy, what following it changes, and the series' sizes.
CASES = {
    "joint column": (
        {"Kind": LAPS},
        "",
        "in a `joint` column",
        {"Joint": ["single-lap"] * 3 + ["double-lap"] * 3},
        "",
        [3, 3],
    ),
    "correct joint": (
        {"Kind": LAPS[3:], "Joint": "single-lap"},
        "",
        "Correct `joint`",
        {"Joint": "double-lap"},
        "",
        [3],
    ),
    "ignore kind": (
        {"Kind": LAPS[3:], "Joint": "single-lap"},
        "",
        "Correct `joint`",
        {},
        "columns: {Kind: ignore}",
        [3],
    ),
    "abbreviated": (
        {"Type": ["DLJ"] * 3},
        "",
        "with the overlap of one bond",
        {},
        "defaults: {joint: double-lap}",
        [3],
    ),
    "keep one": (
        {"Exclude": ["yes"] * 3},
        "",
        "Keep at least one",
        {"Exclude": ["yes", "", ""]},
        "",
        [2],
    ),
    "exclude a bad size": ({"Width (mm)": last(-1, 25)}, "", "Correct the cell", LAST_OUT, "", [5]),
    "zero for empty": (
        {"Fmax (N)": last("")},
        "",
        "0 if the specimen fell apart",
        {"Fmax (N)": last(0)},
        "",
        [6],
    ),
    "not tested": ({"Fmax (N)": last(0)}, "", "only not tested", LAST_OUT, "", [5]),
    "unit in a cell": (
        {"Fmax (N)": last(7)},
        "",
        "its unit in the cell",
        {"Fmax (N)": last("7 kN")},
        "",
        [6],
    ),
    "rename": (
        {"Specimen": [1, 2, 3, 4, 5, 5]},
        "",
        "Rename or exclude",
        {"Specimen": range(6)},
        "",
        [6],
    ),
    "doubtful": ({"Notes": last("slipped", "")}, "", "To leave it out", LAST_OUT, "", [5]),
    "remarks": (
        WEAK | {"Notes": ["dry"] * 6 + ["wet"] * 6},
        "",
        "names the conditions",
        {"State": ["dry"] * 6 + ["wet"] * 6},
        "",
        [6, 6],
    ),
    "names": (
        WEAK | {"Specimen": [f"{a}{i}" for a in "AB" for i in range(6)]},
        "",
        "add a column for that",
        {"Glue": ["A"] * 6 + ["B"] * 6},
        "",
        [6, 6],
    ),
    "mode": (
        {"Failure": ["odd"] * 3},
        "",
        "Write a code",
        {"Failure": "80% CF 20% AF", "Specimen": range(3)},
        "",
        [3],
    ),
    "material": (
        {"Adhesive": ["a", "a", "", "a"]},
        "",
        "Fill it in",
        {"Adhesive": ["a"] * 4},
        "",
        [4],
    ),
    "factor": (
        {"Primer": list("aabb")},
        "factors: [Primr]",
        "Use Primer",
        {},
        "factors: [Primer]",
        [2, 2],
    ),
}


def remedies(lab, columns, settings):
    try:
        return " ".join(problem.remedy for problem in lab.warnings(lab.read(columns, settings)))
    except InputError as error:
        return " ".join(problem.remedy for problem in error.problems)


@pytest.mark.parametrize("case", CASES)
def test_doing_what_the_message_says(case, lab):
    columns, settings, words, changed, mended, sizes = CASES[case]
    assert words in remedies(lab, columns, settings)
    assert words not in remedies(lab, columns | changed, mended)
    assert lab.sizes(lab.read(columns | changed, mended)) == sizes


def test_a_cut_of_a_panel_is_a_position_and_a_thermocouple_a_temperature(lab):
    panels = {"Panel": lab.blocks("123"), "Cut": [1, 2, 3, 4, 5] * 3}
    assert lab.sizes(lab.read(panels)) == [15]
    assert lab.sizes(lab.read({"Thermocouple": lab.readings([23, 60, 90], 1)})) == [5, 5, 5]


@pytest.mark.parametrize(
    ("header", "good", "bad", "sizes"),
    [
        ("Wertung", "gültig", "ungültig", [5]),
        ("Result", "valid", "invalid", [5]),
        ("Ignore", "", "x", [5]),
        ("QC", "pass", "reject", [6]),
        ("Outlier", "no", "yes", [6]),
    ],
)
def test_a_mark_on_one_row_never_makes_a_series_of_it(header, good, bad, sizes, lab):
    assert lab.sizes(lab.read({header: last(bad, good)})) == sizes
