"""What `analysis` reads in place of the user's words."""

import pytest

from lapshear.wording import Units, say


@pytest.mark.parametrize(
    ("header", "cells", "role", "name"),
    [
        ("Adhesive", ["A", "B"], "material", "Adhesive"),
        ("Bondline (mm)", [0.2, 1], "dimension", "Bondline"),
        ("Ageing time (h)", [0, 500], "exposure", "Ageing time"),
        ("Environment", ["dry", "wet"], "exposure", "Environment"),
        ("Test temperature [°C]", [23, 80], "test condition", "Test temperature"),
        ("Cure temperature (°C)", [80, 120], "other", "Cure temperature"),
        ("Primer", ["yes", "no"], "other", "Primer"),
    ],
)
def test_a_factor_has_a_role_and_a_name(lab, header, cells, role, name):
    (factor,) = lab.read({header: lab.blocks(cells)}).factors
    assert (factor.role, factor.name) == (role, name)


def test_labels_say_which_series_are_controls(lab):
    (factor,) = lab.read({"Condition": lab.blocks(["unaged", "RT", "dry", "wet", "2"])}).factors
    assert (factor.unexposed, factor.at_room) == (("unaged",), ("RT",))
    assert factor.controls == ("unaged", "RT", "dry")
    assert factor.needs_name == ("Condition 2",)


@pytest.mark.parametrize(("unit", "room"), [("°C", 23), ("°F", 73.4), ("K", 296.15)])
def test_room_temperature_is_in_the_unit_of_the_factor(lab, unit, room):
    (factor,) = lab.read({f"Temperature ({unit})": lab.blocks([200, 300])}).factors
    assert factor.room_temperature == room


def test_the_area_is_that_of_all_bonds(lab):
    campaign = lab.read({"Joint": lab.blocks(["single-lap", "double-lap"])})
    assert campaign.specimens["area_mm2"].unique().tolist() == [312.5, 625]


def test_a_name_that_holds_a_dimension_can_be_shown_in_inches(lab):
    columns = {"Primer": lab.blocks(["5 mm brush", "none"]), "Bondline": lab.blocks([0.254, 1.27])}
    campaign = lab.read(columns)
    names = campaign.specimens["series"].unique().tolist()
    assert [say(campaign.label(name)) for name in names] == names
    assert names[0] == "5 mm brush / bondline 0.254 mm"
    assert Units("us", campaign.labels).name(names[0]) == "5 mm brush / bondline 0.01 in"
    assert lab.read({"Primer": columns["Primer"]}).labels == {}


def test_the_baselines_columns_and_the_failure_modes_shares_are_typed(lab):
    columns = {
        "Ageing (h)": lab.blocks([0, 100, 500]),
        "Lot": ["A", "B", "A", "B", "A"] * 3,
        "Failure mode": lab.blocks(["80% CF 20% AF", "AF", ""]),
    }
    campaign = lab.read(columns, "baseline: {Lot: A, Ageing: 0}", means=(1, 0.9, 0.6))
    assert campaign.baseline_columns == ("batch", "extra:Ageing (h)")
    assert campaign.mode_shares["CF=0.8 AF=0.2"] == {"CF": 0.8, "AF": 0.2}
