"""A campaign as it passes from `intake` to `records` to `analysis`. Units are N, mm and MPa."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from lapshear.errors import Problem
from lapshear.findings import Finding, Text
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.sources import Source

if TYPE_CHECKING:
    import pandas as pd

Provenance = Literal["measured", "published", "reconstructed", "synthetic"]
FactorKind = Literal["category", "time", "cycles", "temperature", "bondline", "other"]
# An exposure acts on the finished joint before its test, and a test condition during it.
FactorRole = Literal["material", "dimension", "exposure", "test condition", "other"]

# The standard temperature of a laboratory.
ROOM_CELSIUS = 23.0

# Specimen-table columns past intake. Every one is present: NaN or "" where it is not given.
NUMBER_COLUMNS = (
    "overlap_mm",
    "width_mm",
    "force_N",
    "thickness_mm",
    "thickness_2_mm",
    "bondline_mm",
    "free_length_mm",
    "gap_mm",
    "tip_thickness_mm",
    "force_sd_N",
    "n",
    "stated_strength_MPa",
    "displacement_at_peak_mm",
    "stiffness_N_per_mm",
    "energy_to_peak_J",
)
TEXT_COLUMNS = (
    "specimen",
    "joint",
    "adhesive",
    "adherend",
    "adherend_2",
    "curve",
    "batch",
    "failure_mode",
    "exclude",
    "role",
)
# Any other column of the user's is kept as text, under this prefix and its header.
EXTRA = "extra:"
# Before the header of one that holds for a whole export or curve: "File folder".
OF_FILE = "File "
# The column that names groups which stood side by side.
GROUP = EXTRA + "Group"
# A nominal dimension that the table gives beside the measured one: "nominal:bondline_mm".
NOMINAL = "nominal:"
# The codes of ISO 10365 for a failure outside the bond.
SUBSTRATE_MODES = ("SF", "CSF", "DF")
# The checks on a level, which campaign.yaml may override.
DIAGNOSTICS = (
    "outliers",
    "batch-equivalence",
    "goodness-of-fit",
    "equal-variance",
    "sample-size",
    "mixed-failure-modes",
    "adherend-yield",
)


@dataclass(frozen=True)
class PowerLaw:
    """Characteristic length a_ch = coefficient · overlap ** exponent, both lengths in mm."""

    coefficient: float
    exponent: float


@dataclass(frozen=True)
class Minimum:
    """A least strength: a stress (`unit` "MPa") or a force ("N")."""

    value: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class Specification:
    """What each batch must meet. `max_cv` and `cohesive_share` are in per cent."""

    mean_strength: Minimum | None = None
    min_strength: Minimum | None = None
    max_cv: float | None = None
    cohesive_share: float | None = None


@dataclass(frozen=True, kw_only=True)
class LifeQuestion:
    """The `life` of campaign.yaml: the share of the strength that must be left, and when."""

    retention_pct: float = 50.0
    service_time_h: float = 100_000.0
    service_temperature_C: float | None = None


@dataclass(frozen=True)
class Grouping:
    """Batches, panels or blocks: the specimens that agree in `columns` share a random error."""

    header: str
    columns: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """The `report` of campaign.yaml. `units` is "si" or "us"; the rest is shown as typed."""

    units: str = "si"
    laboratory: str = ""
    customer: str = ""
    standard: str = ""
    test_speed: str = ""


@dataclass(frozen=True, kw_only=True)
class Factor:
    """A column of `specimens` that tells series apart, and each series' nominal value of it.

    Every kind but "category" is a numeric condition. `labels` has a text for every series, ""
    where its cells are empty. `values` has the numbers in `unit`, for the series that have one:
    among temperatures, a series labelled "ambient" has none. Dimensions are in mm.

    The fields from `role` on hold what the header and the labels say. The tuples list series.
    """

    column: str
    header: str
    kind: FactorKind = "category"
    unit: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)
    as_said: dict[str, Text] = field(default_factory=dict)  # `labels` as in a name: "1000 h"
    role: FactorRole = "other"
    name: str = ""  # the header without its unit
    unexposed: tuple[str, ...] = ()  # labelled "unaged", "control" or the like
    at_room: tuple[str, ...] = ()  # labelled "RT", "ambient" or the like
    controls: tuple[str, ...] = ()  # both of those, and "none" or "dry"
    room_temperature: float = ROOM_CELSIUS  # in `unit`
    needs_name: tuple[str, ...] = ()  # labelled "2" or "yes", which means nothing without `name`
    in_base_unit: dict[str, float] = field(default_factory=dict)  # `values` in °C, or in hours
    is_setting: bool = False  # chosen when the joint is made, so that a best value has a meaning

    @property
    def is_material(self) -> bool:
        return self.role == "material"

    @property
    def is_dimension(self) -> bool:
        return self.role == "dimension"

    @property
    def is_environment(self) -> bool:
        """Whether it changes what a joint meets, and not how the joint was made."""
        return self.role in ("exposure", "test condition")

    @property
    def acts_before_test(self) -> bool:
        """Whether it is part of an exposure, and so means nothing for a joint that had none."""
        return self.role == "exposure"


@dataclass(frozen=True, kw_only=True)
class Description:
    """What campaign.yaml says beyond the columns and their defaults.

    `factors` is None where they are to be found from the table. `overrides` maps the name of a
    diagnostic to the reason for setting it aside. `baseline` maps a column's header to the values
    of the rows that others are measured against. `temperature_change` is in kelvin, from the
    joints' stress-free state.
    """

    title: str
    provenance: Provenance = "measured"
    source: str = ""
    materials: dict[str, Material] = field(default_factory=dict)
    factors: tuple[str, ...] | None = None
    point_stress: PowerLaw | None = None
    overrides: dict[str, str] = field(default_factory=dict)
    specification: Specification | None = None
    baseline: dict[str, tuple[str, ...]] = field(default_factory=dict)
    clamped: bool = True
    report: Presentation = Presentation()
    temperature_change: float | None = None
    blocks: tuple[str, ...] = ()
    life: LifeQuestion | None = None


@dataclass(frozen=True, kw_only=True)
class ServiceCondition:
    """An entry of a joint file's `service`. `records.service` fills the fields from `celsius` on.

    `celsius` is for a temperature. `column` is the campaign's column of that name, or "" where it
    has none. A number is `value` in `unit`, and `tested` has each series' number. A word has the
    series that are labelled so in `alike`. `choices` has what could have been named instead.
    """

    name: str
    text: str
    line: int | None = None
    celsius: float | None = None
    is_room_temperature: bool = False
    column: str = ""
    unit: str = ""
    value: float | None = None
    tested: dict[str, float] = field(default_factory=dict)
    alike: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """The engineer's own factor on the bond's resistance, and the kinds of load its name says."""

    name: str
    factor: float
    covers_sustained: bool = False
    covers_cyclic: bool = False


@dataclass(frozen=True, kw_only=True)
class JointCase:
    """A joint file: the joint, its load in N, and how to analyse it.

    `sweep` maps a dimension, `gap_filled` or `linear` to the values to study, one at a time.
    A file that is read for sizing may have no overlap; the joint's is then a mere placeholder.
    """

    name: str
    joint: Joint
    title: str = ""
    load: float | None = None
    model: str | None = None
    linear: bool = False
    plane_stress: bool = False
    clamped: bool = False
    sweep: dict[str, tuple[float | bool, ...]] = field(default_factory=dict)
    has_overlap: bool = True
    safety_factor: float | None = None
    service: tuple[ServiceCondition, ...] = ()
    reductions: tuple[Reduction, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """A campaign's contents.

    `specimens` has a RangeIndex, `file`, `line`, `gap_filled`, `unreadable` (the names of the
    columns whose cell has an error in `problems` already, joined by spaces), the columns above
    and the extra ones. It is empty in a campaign of joint files alone. `curves` has `row` (of
    `specimens`), `displacement_mm` and `force_N`, thinned for plotting. `checksums` holds the
    SHA-256 of each file that was read. File names are relative to the campaign's folder.
    `headers` maps columns to their headers as typed, and `captions` is the text above the table.

    `records.validate` fills the fields from `factors` on. A series' name is an identifier, in mm;
    `labels` has the names that are shown otherwise: with a condition's unit, or in inches.
    `baseline_columns` has the column of `specimens` that each key of the description's `baseline`
    names, such as "batch" or "series". `mode_shares` has the share of each ISO 10365 code for each
    value of the `mode` column: {"CF=0.8 AF=0.2": {"CF": 0.8, "AF": 0.2}}. `lots_dated_by` is
    the header of the dates that put the lots in order. Each set of series in `unaged` is one
    baseline in the studies.

    `measured` is "MPa" for a table of strengths without sizes, and "N" for one of forces. Each
    specimen is then a unit joint: its overlap, width and area are 1, so its force and its stress
    are both the measured number. Whatever shows a result leaves out all but that.
    """

    name: str
    description: Description
    specimens: pd.DataFrame
    curves: pd.DataFrame
    joints: tuple[JointCase, ...] = ()
    problems: tuple[Problem, ...] = ()
    checksums: dict[str, str] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    headers: dict[str, str] = field(default_factory=dict)
    captions: tuple[str, ...] = ()
    factors: tuple[Factor, ...] = ()
    labels: dict[str, Finding] = field(default_factory=dict)
    baseline_columns: tuple[str, ...] = ()
    mode_shares: dict[str, dict[str, float]] = field(default_factory=dict)
    groupings: tuple[Grouping, ...] = ()
    unaged: tuple[tuple[str, ...], ...] = ()
    lots_dated_by: str = ""
    measured: str = ""

    def has(self, unit: str) -> bool:
        """Whether the stresses ("MPa") or the forces ("N") are known."""
        return self.measured in ("", unit)

    def label(self, series: str) -> Text:
        """How a finding names a series."""
        return self.labels.get(series, series)
