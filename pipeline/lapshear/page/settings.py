"""The form for campaign.yaml: sizes, materials, specification, life, and what the reports say."""

from dataclasses import replace
from functools import partial

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from lapshear.errors import InputError
from lapshear.intake.documents.campaign_yaml import parse_settings
from lapshear.intake.documents.materials import find_material
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import recognise_text
from lapshear.page import forms, web
from lapshear.page.forms import Field, Section, Values
from lapshear.page.inspection import Inspection, inspected
from lapshear.page.yaml_file import Changes, Keys, YamlFile
from lapshear.report.drawing import Drawing, drawing_of_names

views = Blueprint("settings", __name__)
_ROLES = {"adhesive": "Adhesive", "adherend": "Adherend", "adherend_2": "Second adherend"}
_MOST_MATERIALS = 12
_PROVENANCES = ("published", "reconstructed", "synthetic")
_FIXED = [
    Section(
        "Specification",
        [
            Field("mean_strength", "Least mean", ("specification", "mean_strength"), forms.LIMIT),
            Field(
                "min_strength",
                "Least single result",
                ("specification", "min_strength"),
                forms.LIMIT,
            ),
            Field("max_cv", "Greatest scatter (CV)", ("specification", "max_cv"), forms.PERCENT),
            Field(
                "cohesive_share",
                "Least share of cohesive failure",
                ("specification", "cohesive_share"),
                forms.PERCENT,
            ),
        ],
        "What each batch must meet. For a limit on the force, type its unit too.",
    ),
    Section(
        "Service life",
        [
            Field("retention", "Life ends at a strength of", ("life", "retention"), forms.PERCENT),
            Field("service_time", "Time in service", ("life", "service_time"), forms.HOURS),
            Field(
                "service_temperature",
                "Temperature in service",
                ("life", "service_temperature"),
                forms.TEMPERATURE,
            ),
        ],
        "For specimens aged at several temperatures. Fill in any of these to ask for a life.",
    ),
    Section(
        "Report and certificate",
        [
            Field("title", "Title", ("title",)),
            Field("laboratory", "Laboratory", ("report", "laboratory")),
            Field("customer", "Customer", ("report", "customer")),
            Field("standard", "Standard", ("report", "standard")),
            Field("test_speed", "Test speed", ("report", "test_speed")),
            Field("units", "Units", ("report", "units"), choices={"": "SI", "us": "US"}),
            Field(
                "provenance",
                "The numbers are",
                ("provenance",),
                choices={"": "measured"} | {word: word for word in _PROVENANCES},
            ),
            Field(
                "factors",
                "Columns that split series",
                ("factors",),
                hint="With commas between. If empty, they are found from the table.",
                is_list=True,
            ),
        ],
    ),
]


def _default_keys(file: YamlFile, column: str) -> Keys:
    """`defaults` may spell a column as a header does: "Breite", or "overlap_in"."""
    given = file.at(("defaults",))
    keys = given if isinstance(given, dict) else {}
    own = (key for key in keys if (match := recognise_text(key)) and match.column == column)
    return "defaults", next(own, column)


def _size_field(file: YamlFile, size: str) -> Field:
    field = forms.size_field(size, _default_keys(file, size))
    unit = split_heading(field.keys[-1]).unit_text
    return replace(field, measure=replace(field.measure, in_file=unit)) if unit else field


def _sections(file: YamlFile, found: Inspection, typed: Values) -> list[Section]:
    kinds = {"": forms.JOINT_KINDS["single-lap"]} | dict(list(forms.JOINT_KINDS.items())[1:])
    sizes = [
        Field("joint", "Kind of joint", _default_keys(file, "joint"), choices=kinds),
        *(_size_field(file, size) for size in forms.SIZES),
        Field("clamped", "The ends are", ("clamped",), choices={"": "in grips", "no": "on pins"}),
    ]
    hint = "These hold for every specimen whose row does not give its own."
    materials = [one for role in _ROLES for one in _materials(file, found, role, typed)]
    return [Section("Sizes", sizes, hint), *materials, *_FIXED]


def _materials(file: YamlFile, found: Inspection, role: str, typed: Values) -> list[Section]:
    """One for each that the rows name. If they name none, one that is named here."""
    keys = _default_keys(file, role)
    in_rows = found.read.specimens[role].unique() if found.read else []
    names = [name for name in dict.fromkeys([*in_rows, file.at(keys)]) if name]
    properties = forms.OF_ADHESIVE if role == "adhesive" else forms.OF_ADHEREND
    defined = file.at(("materials",))

    def section(name: str, is_new: bool) -> Section:
        spelt = find_material(name, defined if isinstance(defined, dict) else {}) or name
        prefix = role if is_new else f"{role}:{name}"
        fields = forms.property_fields(prefix, properties, ("materials", spelt), file)
        if is_new:
            fields.insert(0, Field(f"{role}.name", "Name", keys))
        title = _ROLES[role] if is_new else f"{_ROLES[role]}: {name}"
        hint = "For predicted failure loads. The statistics need none of it."
        return Section(title, fields, hint if role == "adhesive" else "", role == "adherend_2")

    if not names:
        return [section(typed.get(f"{role}.name", "").strip() or role, is_new=True)]
    return [section(name, is_new=False) for name in names[:_MOST_MATERIALS]]


def _with_names(typed: dict[str, str]) -> dict[str, str]:
    """A material that has properties but no name is named for its role."""
    for role in _ROLES:
        has_any = any(text for name, text in typed.items() if name.startswith(f"{role}."))
        if has_any and not typed.get(f"{role}.name", "").strip():
            typed[f"{role}.name"] = role
    return typed


@views.route("/campaigns/<name>/settings", methods=["GET", "POST"])
def show(name: str) -> ResponseReturnValue:
    folder = web.campaign_folder(name)
    file, found = YamlFile.of_campaign(folder), inspected(name)
    before, typed = forms.posted(request.form)
    typed = _with_names(typed)
    sections = _sections(file, found, typed)
    errors: dict[str, str] = {}
    if request.method == "POST":
        changes = forms.changes_of(sections, typed, before, "si")
        if not (errors := _save(file, sections, changes, name)):
            return redirect(url_for(".show", name=name, saved=1), 303)
    stored = forms.shown_values(sections, file, "si")
    values = stored | {key: text for key, text in typed.items() if text != before.get(key, "")}
    page = web.render(
        "settings.html",
        name=name,
        sections=sections,
        values=values,
        stored=stored,
        errors=errors,
        system="si",
        seen=file.checksum,
        drawing=_drawing(values["joint"], values["clamped"]),
        saved="saved" in request.args and not errors,
        found=found,
    )
    return page, 422 if errors else 200


def _save(file: YamlFile, sections: list[Section], changes: Changes, name: str) -> dict[str, str]:
    """Gives the errors, if it saves nothing."""
    seen = request.form.get("seen", "")
    try:
        file.check_unchanged(seen)
        changed = file.changed(changes)
        parse = partial(parse_settings, file=file.path.name, name=name)
        if errors := forms.errors_by_field(sections, changed, parse):
            return errors
        with web.state().writing:
            changed.save(seen)
    except InputError as error:
        return {"": str(error)}
    return {}


@views.get("/drawing")
def drawing() -> ResponseReturnValue:
    picture = _drawing(request.args.get("joint", ""), request.args.get("clamped", ""))
    return web.render("drawing.html", drawing=picture)


def _drawing(kind: str, clamped: str) -> Drawing:
    return drawing_of_names(kind if kind in forms.JOINT_KINDS else "single-lap", clamped != "no")
