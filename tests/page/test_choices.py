"""What is chosen on the page is in the files, and nothing else in them changes."""

import html
import io
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import lapshear
from lab_files import GEOMETRY, PEAKS, listed, put, rows
from lapshear.errors import InputError
from lapshear.page.yaml_file import YamlFile

TWO = "No,Dry,Wet,Note\n" + listed("{i},{f},3{i}00,ok")
WET = [3100, 3200, 3300]


@pytest.fixture
def sheet(client, project):
    """Makes choices about a file, and gives the forces that count, by series."""
    folder = project / "data" / "raw" / "c"

    def sheet(files, *choices, status=303):
        put(folder, {"campaign.yaml": GEOMETRY} | files)
        for choice in choices:
            seen = YamlFile.of_campaign(folder).checksum
            answer = client("campaigns/c/", {"seen": seen, "file": next(iter(files))} | choice)
            errors = re.findall(r'role="alert">([^<].*?)</p>', answer.text)
            if choice is choices[-1] and status != 303:
                assert answer.status_code == status
                return html.unescape(" ".join(errors))
            assert answer.status_code == 303, errors
        assert client("campaigns/c/").status_code == 200
        table = lapshear.load_campaign(folder).specimens.query("included")
        return table["force_N"].round(2).groupby(table["series"]).agg(list).to_dict()

    return sheet


def read(cells, layout, unit="N", **more):
    return {"action": "read", "cells": cells, "layout": layout, "unit": unit} | more


def menu(column, meaning, unit=""):
    return {"action": "column", "column": column, "meaning": meaning, "unit": unit}


BOTH = {"Dry": PEAKS, "Wet": WET}
CHOICES = {
    "the offer": (TWO, [{"action": "accept", "unit": "N"}], BOTH),
    "groups": (TWO, [read("A1:C", "groups")], BOTH),
    "one group after the other": (
        TWO,
        [read("B2:B4", "rows", group="Dry"), read("C2:C4", "rows", group="Wet")],
        BOTH,
    ),
    "a second load by its menu": (TWO, [read("A2:B4", "rows"), menu(3, "force")], BOTH),
    "a group that is none": (TWO, [menu(3, "ignore")], {"all": PEAKS}),
    "a unit": ("No,Load\n" + listed("{i},{k}"), [menu(2, "force", "kN")], {"all": PEAKS}),
    "strengths": ("Y\n16\n20\n", [menu(1, "force", "MPa")], {"all": [5000, 6250]}),
    "replicates": (
        "Dry,4321.5,3987.25,5102.75\nWet,3100,3200,3300\n",
        [read("A1:D2", "replicates")],
        BOTH,
    ),
    "a specimen in each column": (
        "Who,a,b,c\nResult,4.3215,3.98725,5.10275\n",
        [read("A2:D2", "columns", "kN")],
        {"all": PEAKS},
    ),
    "a curve": (
        "log\nt,s,F\n" + rows("{t},{d},{k}"),
        [read("C1:C", "curve", "kN")],
        {"all": PEAKS[:1]},
    ),
    "a whole row": (
        TWO,
        [read("A1:C4", "groups"), {"action": "exclude", "cells": "A3", "reason": "wet grips"}],
        {"Dry": PEAKS[::2], "Wet": WET[::2]},
    ),
    "a row that counts after all": (
        "No,Load (N)\n" + listed("{i},{f}"),
        [{"action": "skip", "cells": "A2:B3"}, {"action": "count", "cells": "A3"}],
        {"all": PEAKS[1:]},
    ),
    "forgetting": (
        "No,Load (N)\n" + listed("{i},{f}"),
        [menu(2, "force", "lbf"), {"action": "forget"}],
        {"all": PEAKS},
    ),
}


@pytest.mark.parametrize("case", CHOICES)
def test_a_choice(case, sheet):
    text, choices, expected = CHOICES[case]
    assert sheet({"a.csv": text}, *choices) == expected


def test_several_sheets_are_offered_one_by_one_and_kept_apart(sheet):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, forces in BOTH.items():
        own = book.create_sheet(name)
        for row in [("No", "Load (N)"), *enumerate(forces, 1)]:
            own.append(row)
    book.save(data)
    choices = [{"action": "accept", "sheet": name} for name in BOTH]
    assert sheet({"specimens.xlsx": data.getvalue()}, *choices) == BOTH


def test_curves_of_one_kind_and_one_of_them_excluded(sheet):
    files = {f"{i}.dat": rows("{d} {k}", peak) for i, peak in enumerate(PEAKS)}
    excluded = {"action": "exclude-curve", "curve": 1, "reason": "slipped"}
    assert sheet(files, read("B1:B", "curve", "kN", for_all="on"), excluded) == {"all": PEAKS[1:]}


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"action": "accept"}, "does not give the loads' unit"),
        (read("D2:D4", "rows"), "hold no numbers"),
        (read("much", "rows"), "These are no cells"),
        (menu(2, "anything"), "no meaning"),
        (read("B2:B4", "rows") | {"seen": "earlier"}, "was changed elsewhere"),
    ],
)
def test_a_choice_that_cannot_be_made_saves_nothing(choice, words, sheet, project):
    assert words in sheet({"a.csv": TWO}, choice, status=409 if "seen" in choice else 422)
    assert (project / "data" / "raw" / "c" / "campaign.yaml").read_text() == GEOMETRY


def test_wrong_and_skipped_cells_are_marked_with_their_reasons(client, project):
    text = "May\nNo,Width,Load (N)\n1,25,4000\n2,x,4100\n3,25,4200\nMean,,4100\n"
    put(project / "data" / "raw" / "c", {"campaign.yaml": GEOMETRY, "specimens.csv": text})
    page = client("campaigns/c/").text
    marks = dict(re.findall(r'data-cell="(\w+)" class="(\w+)"', page))
    wanted = {"A1": "skipped", "B2": "header", "B3": "used", "B4": "wrong", "C4": "load"}
    assert marks.items() >= (wanted | {"C6": "skipped"}).items()
    assert "Skipped: a summary row" in page and "Width is not a finite number" in page


def test_a_long_sheet_is_shown_in_parts(client, project):
    text = "No,Load (N)\n" + listed("{i},{f}", [4000 + i % 97 for i in range(5000)])
    put(project / "data" / "raw" / "c", {"campaign.yaml": GEOMETRY, "specimens.csv": text})
    lines = re.findall(r'data-cell="A(\d+)"', client("campaigns/c/?top=4000").text)
    assert lines == [str(line) for line in range(4000, 4100)]


# --- Forms ---


def form_of(page):
    """What a browser would send for a page that nobody has touched."""
    inputs = re.findall(r'<input[^>]* name="([^"]*)" value="([^"]*)"', page.text)
    fields = {html.unescape(name): html.unescape(value) for name, value in inputs}
    return {name[4:]: value for name, value in fields.items() if name.startswith("was:")} | fields


def test_settings_change_only_what_was_typed(client, project):
    path = project / "data" / "raw" / "template" / "campaign.yaml"
    before = path.read_text()
    form = form_of(client("campaigns/template/settings"))
    assert form["adhesive:epoxy.modulus"] == "2.5"
    typed = {"adhesive:epoxy.modulus": "3", "thickness": "0.08 in", "retention": "60"}
    assert client("campaigns/template/settings", form | typed).status_code == 303
    changed = before.replace("2.5 GPa", "3 GPa").replace("1.6 mm", "0.08 in")
    assert (
        path.read_text().split()
        == changed.replace("450 MPa}", "450 MPa} life: retention: 60 %").split()
    )


def test_a_file_that_was_changed_meanwhile_is_not_overwritten(client, project):
    path = project / "data" / "raw" / "template" / "campaign.yaml"
    form = form_of(client("campaigns/template/settings"))
    path.write_text(theirs := path.read_text().replace("0.2 mm", "0.3 mm"))
    refused = client("campaigns/template/settings", form | {"thickness": "2"})
    assert "changed elsewhere" in refused.text and path.read_text() == theirs
    assert client("campaigns/template/settings", form_of(refused)).status_code == 303
    assert path.read_text() == theirs.replace("1.6 mm", "2")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# only a comment\n",
        "title: 007  # a name\r\ndefaults: {thickness: 1,5, batch: No}\r\n# the end\r\n",
        "Defaults:\n    # of the sheet\n    thickness: '1.50'\n"
        "    width: 20 # old\n    # after\nsource: x\n",
    ],
)
def test_comments_and_other_values_stay(text):
    file = YamlFile(Path("campaign.yaml"), text.encode())
    after = file.changed({("defaults", "overlap"): "12,5", ("defaults", "width"): None})
    assert after.at(("defaults", "overlap")) == "12,5" and not after.at(("defaults", "width"))
    for keys in (("title",), ("source",), ("defaults", "thickness"), ("defaults", "batch")):
        assert after.at(keys) == file.at(keys)
    assert all(comment in after.data.decode() for comment in re.findall(r"#.*", text))


def test_a_value_that_another_shares_is_not_changed():
    file = YamlFile(Path("campaign.yaml"), b"materials:\n  a: &m {modulus: 3000}\n  b: *m\n")
    with pytest.raises(InputError, match="without changing other values"):
        file.changed({("materials", "a", "modulus"): "2000"})


def test_a_design_from_tests_is_the_one_that_the_api_checks(client, project):
    form = form_of(client("design?evidence=template&units=us")) | {"evidence": "template"}
    form |= {"units": "us", "load": "1500", "width": "1.5", "thickness": "2 mm", "name": "lug"}
    saved = client("design", form | {"save": ""})
    folder = project / "data" / "raw" / "template"
    file = folder / "joints" / "lug.yaml"
    (found,) = lapshear.analyse(folder).verify(file).values()
    assert found.passes and found.reserve_factor < 1.05
    assert (found.load_N, found.width_mm) == pytest.approx((1500 * 4.44822, 38.1), rel=1e-5)
    assert "already" in client("design", form | {"save": ""}).text

    file.write_text(f"# drawing 12\n{file.read_text()}tip_thickness: 1 mm\n")
    form = form_of(client(saved.location)) | {"evidence": "template", "units": "us"}
    assert client("design", form | {"load": "900", "save": ""}).status_code == 303
    assert re.fullmatch(
        r"# drawing 12\nload: 900 lbf\n.*tip_thickness: 1 mm\n", file.read_text(), re.S
    )


def test_of_several_conditions_the_size_is_that_of_the_weakest(client, project):
    text = (
        "Surface,force\n"
        + listed("a,{f}", [3900, 4000, 4100])
        + listed("b,{f}", [1950, 2000, 2050])
    )
    folder = put(project / "data" / "raw" / "c", {"campaign.yaml": GEOMETRY, "specimens.csv": text})
    form = form_of(client("design?evidence=c")) | {"evidence": "c", "load": "5", "width": "25"}
    headline = re.search(r"<b>For .*? A width of ([\d.]+) mm", client("design/answer", form).text)
    sizes = lapshear.analyse(folder).size("5 kN").values()
    assert float(headline[1]) == max(size.required_width_mm for size in sizes)


def test_a_row_with_a_bad_cell_can_be_excluded(sheet):
    text = "No,Width,Load (N)\n1,25,4000\n2,x,41o0\n3,25,4200\n"
    choice = {"action": "exclude", "cells": "B3", "reason": "illegible"}
    assert sheet({"specimens.csv": text}, choice) == {"all": [4000, 4200]}


def test_other_commands_do_not_load_the_server():
    code = "import sys, lapshear.cli; sys.exit(bool({'flask', 'lapshear.page'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
