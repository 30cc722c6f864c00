import pytest

from campaigns import BARE, CR1_AV119, write_campaign
from lapshear import InputError, load_campaign
from shared_files import SHARED, needs_shared


def errors(path):
    with pytest.raises(InputError) as caught:
        load_campaign(path)
    return caught.value.problems


def warnings(path):
    return [p for p in load_campaign(path).problems if p.severity == "warning"]


def test_every_error_at_once_with_line_value_and_remedy(tmp_path):
    table = (
        "specimen,overlap,width,force,n\na,12.5,25,6000,\nb,-12.5,25,broke,\nb,12.5,,6100,\n"
        "c,12.5,25,1e999,\nd,12.5,25,6.2,\ne,12.5,25,6200,1.7\nf,12.5,25,6300,\n"
    )
    found = errors(write_campaign(tmp_path, table))
    assert [problem.line for problem in found] == [3, 3, 4, 4, 5, 6, 7]
    assert all(problem.file == "specimens.csv" and problem.remedy for problem in found)
    assert {"broke", "-12.5 mm", "b", "6.2 N", "1.7"} <= {problem.value for problem in found}


@needs_shared
def test_the_table_of_mistakes():
    found = errors(SHARED / "tables" / "mistakes.csv")
    assert [problem.line for problem in found] == [3, 4, 5, 5, 6, 7]
    assert "kN" in found[-1].message


def test_an_excluded_row_may_hold_anything(tmp_path):
    table = "overlap,width,force,exclude\n12.5,25,6000,\n12.5,25,slipped,grip\n0,25,-3,typo\n"
    assert load_campaign(write_campaign(tmp_path, table)).specimens["included"].sum() == 1


def test_numbering_may_restart_at_each_overlap(tmp_path):
    table = {"specimen": [1, 2, 1, 2], "overlap": [10, 10, 20, 20], "width": 25, "force": 5000}
    assert not warnings(write_campaign(tmp_path, table))


@pytest.mark.parametrize(
    ("table", "words", "line"),
    [
        (BARE + "125,25,6000\n", "mistyped", 7),
        (BARE + "12.5,25,610\n", "5 times off", 7),
        (BARE + "12.5,2.5,6000\n", "unusual", 7),
        ("overlap,width,force\n12.5,25,6.1\n12.5,25,6.3\n", "kN", 2),
        ("overlap,width,force_kN\n12.5,25,6100\n", "beyond any adhesive", 2),
        ("overlap,width,force,strength\n10,25,5000,20\n10,25,5500,20\n", "disagrees", 3),
    ],
)
def test_implausible_numbers_are_pointed_out(tmp_path, table, words, line):
    assert any(
        words in p.message and p.line == line for p in warnings(write_campaign(tmp_path, table))
    )


def test_a_force_that_the_adherend_cannot_carry_and_an_unknown_material(tmp_path):
    table = "overlap,force,adhesive\n50,25000,AV119\n50,15000,AV118\n"
    text = " ".join(p.message for p in warnings(write_campaign(tmp_path, table, CR1_AV119)))
    assert "ultimate force" in text and "not under `materials`" in text


def test_a_plateau_over_very_different_overlaps_is_no_unit_error(tmp_path):
    table = {"overlap": [2, 3, 4, 1000], "width": 25, "force": [1000, 1100, 1200, 1300]}
    assert not any("force is" in p.message for p in warnings(write_campaign(tmp_path, table)))


def test_a_clean_table_has_no_warnings(tmp_path):
    assert not warnings(write_campaign(tmp_path, BARE))
