"""The design check as the user types: the verdict, the overlap to use, and the calculation note."""

import math
import threading
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from lapshear.analysis.design.curves import calculation_note
from lapshear.analysis.design.parts import OtherAdhesiveError, Part, part_from_materials
from lapshear.analysis.results.note import CalculationNote
from lapshear.analysis.results.recommendation import Sizing
from lapshear.api.campaigns import Analysis, analyse
from lapshear.api.design import Question
from lapshear.campaign import JointCase
from lapshear.errors import InputError, LapshearError, Problem
from lapshear.intake.campaign.folder import ends_as
from lapshear.intake.documents.joint_file import parse_joint
from lapshear.notation.units import parse_quantity
from lapshear.page import forms, uploads, web
from lapshear.page.inspection import inspected
from lapshear.page.joint_form import JointForm
from lapshear.page.yaml_file import YamlFile
from lapshear.records.service import with_service
from lapshear.report import design
from lapshear.report.calculation_note import Origin, check_in_words, note_page
from lapshear.report.drawing import drawing_of_names
from lapshear.stages.graph import RAW
from lapshear.wording import Units
from lapshear.wording.grammar import capitalised

views = Blueprint("design", __name__)
# matplotlib, and the solver's first use, take one caller at a time.
SOLVING = threading.Lock()
# The campaign that holds the joints which rest on a data sheet.
_DESIGNS = "designs"


@dataclass
class Answer:
    """`file` has the overlap that was checked. With `errors` there is nothing else."""

    file: YamlFile
    errors: dict[str, str] = field(default_factory=dict)
    sizes: list[Sizing] = field(default_factory=list)
    notes: list[CalculationNote] = field(default_factory=list)

    @property
    def weakest(self) -> int:
        reserves = [note.verification.reserve_factor or 0.0 for note in self.notes]
        return reserves.index(min(reserves))


@dataclass(frozen=True)
class Asked:
    """`evidence` is a campaign's name, or "" for a data sheet. `opened` is a saved joint's path."""

    evidence: str
    opened: str
    name: str
    form: JointForm
    analysis: Analysis | None

    @property
    def units(self) -> Units:
        return Units(self.form.system, self.analysis.campaign.labels if self.analysis else {})


def saved_joints() -> dict[str, Path]:
    """By their paths from data/raw."""
    project = web.project()
    folders = (project.folder(RAW, name) / "joints" for name in project.campaigns())
    files = (path for folder in folders if folder.is_dir() for path in sorted(folder.iterdir()))
    joints = (p for p in files if ends_as(p, "settings") and p.is_file() and web.is_inside(p))
    return {path.relative_to(project.folder(RAW)).as_posix(): path for path in joints}


def _has_tests(name: str) -> bool:
    files = web.project().folder(RAW, name).iterdir()
    return any(
        p.name != "joints" and not ends_as(p, "settings") and p.name[0] != "." for p in files
    )


def _analysis(name: str) -> Analysis:
    def make() -> Analysis:
        if (campaign := inspected(name).campaign) is None:
            remedy = "Open it under Campaigns, and mend them."
            raise InputError(Problem("", f"the campaign '{name}' has errors", remedy))
        return analyse(campaign, web.state().root / "params.yaml")

    return web.remembered("analysis", web.campaign_folder(name), make)


def _asked() -> tuple[Asked, dict[str, str]]:
    given = request.values
    opened = given.get("opened", "")
    path = (saved_joints().get(opened) or abort(404)) if opened else None
    home = opened.partition("/")[0]
    own_evidence = home if home and _has_tests(home) else ""
    evidence = given.get("evidence", own_evidence)
    before, typed = forms.posted(given)
    if evidence != own_evidence or path is None:
        opened, path, before = "", None, {}
    analysis, errors = None, {}
    try:
        analysis = _analysis(evidence) if evidence else None
    except InputError as error:
        errors["evidence"] = forms.sentence(error.problems[0])
    system = "us" if given.get("units") == "us" else "si"
    base = YamlFile.read(path) if path else YamlFile(Path("joint.yaml"))
    form = JointForm(base, typed, before, system, analysis.campaign if analysis else None)
    if (shown_in := given.get("shown_in", system)) != system:
        # Also those that are out of sight now, and come back with another choice.
        unseen = replace(form, typed={"joint": "single-strap"}, campaign=None).sections
        fields = {one.name: one for one in forms.fields_of([*unseen, *form.sections])}
        convert = partial(forms.in_other_units, fields, old=shown_in, new=system)
        form = replace(form, typed=convert(typed), before=convert(before))
    name = given.get("name", path.stem if path else "").strip()
    return Asked(evidence, opened, name, form, analysis), errors


def _asked_and_answered() -> tuple[Asked, Answer]:
    asked, errors = _asked()
    return asked, Answer(asked.form.base, errors) if errors else _answer(asked)


def _answer(asked: Asked) -> Answer:
    form = asked.form
    home = asked.evidence or asked.opened.partition("/")[0]
    materials = inspected(home).folder.settings.definitions if home else {}
    answer = Answer(form.base)

    def parse(data: bytes) -> JointCase:
        case = parse_joint(data, form.base.path.name, asked.name or "joint", materials, sizing=True)
        return with_service(case, form.base.path.name, form.campaign)

    try:
        answer.file = form.file()
        answer.errors = forms.errors_by_field(form.sections, answer.file, parse)
        for empty in form.lacking:
            answer.errors.pop(empty.name, None)
        if not answer.errors and not form.lacking:
            with SOLVING:
                _solve(answer, parse(answer.file.data), asked)
    except LapshearError as error:
        text = asked.units.say(error.finding)
        answer.errors = {"": f"{capitalised(text)}."}
    return answer


def _parts(case: JointCase, analysis: Analysis | None) -> list[Part]:
    """As the pipeline has them for a file in the campaign's `joints/`."""
    try:
        return analysis._parts(case) if analysis else [part_from_materials(case)]
    except OtherAdhesiveError:
        return [part_from_materials(case)]


def _solve(answer: Answer, case: JointCase, asked: Asked) -> None:
    """A joint without an overlap is checked at the one that is recommended."""
    question, parts = Question(), _parts(case, asked.analysis)
    sizes = [question.size(part) for part in parts]
    overlap = case.joint.overlap
    if not case.has_overlap:
        found = (one.required_overlap_mm or one.at_overlap_mm for one in sizes)
        overlap = max(filter(None, found), default=overlap)
        shown = asked.units.show(overlap, "mm", "up")
        answer.file = answer.file.changed({("overlap",): f"{shown:.4g}"})
        overlap = parse_quantity(f"{shown:.4g}", "length")
    duty, width = question.duty(case), case.joint.width
    answer.notes = [calculation_note(part, duty, overlap, width) for part in parts]
    answer.sizes = sizes


def _origin(asked: Asked, answer: Answer) -> Origin:
    """The checksum is that of the file as it is saved."""
    file = f"{asked.name or 'joint'}.yaml"
    origin = Origin(joint_file=file, checksums={file: answer.file.checksum})
    return origin.with_campaign(asked.form.campaign) if asked.form.campaign else origin


def _need(size: Sizing) -> tuple[float, float]:
    """The width and the overlap that it takes. Of several conditions, the neediest counts."""
    if size.required_overlap_mm:
        return size.design_width_mm, size.required_overlap_mm
    return size.required_width_mm or math.inf, size.at_overlap_mm or math.inf


def _shown(asked: Asked, answer: Answer) -> dict[str, Any]:
    form, units = asked.form, asked.units
    values: dict[str, Any] = {"asked": asked, "errors": answer.errors, "check": None}
    if not answer.notes:
        kind = form.kind if form.kind in forms.JOINT_KINDS else "single-lap"
        return values | {"drawing": drawing_of_names(kind, form.values.get("clamped") == "yes")}
    note = answer.notes[answer.weakest]
    with SOLVING:
        check = check_in_words(note, _origin(asked, answer), units)
    size = max(answer.sizes, key=_need)
    overlap = size.required_overlap_mm and f"{units.show(size.required_overlap_mm, 'mm', 'up'):.4g}"
    others = [
        (
            one.verification.label,
            design.verdict(one.verification),
            design.size_in_words(its, units),
        )
        for one, its in zip(answer.notes, answer.sizes, strict=True)
    ]
    return values | {
        "check": check,
        "provenance": note.verification.provenance,
        "size": design.size_in_words(size, units),
        "overlap": overlap,
        "others": others if len(others) > 1 else [],
    }


@views.route("/design", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    asked, answer = _asked_and_answered()
    if "save" in request.form and not answer.errors:
        try:
            opened = _save(asked, answer)
            return redirect(url_for(".show", opened=opened, units=asked.form.system, saved=1), 303)
        except InputError as error:
            answer.errors["name"] = forms.sentence(error.problems[0])
    campaigns = [name for name in web.project().campaigns() if _can_be_evidence(name)]
    page = web.render(
        "design.html",
        asked.units,
        campaigns=campaigns,
        joints=list(saved_joints()),
        saved="saved" in request.args and request.method == "GET",
        **_shown(asked, answer),
    )
    return page, 422 if "save" in request.form else 200


def _can_be_evidence(name: str) -> bool:
    folder = web.project().folder(RAW, name)
    return folder.is_dir() and web.is_inside(folder) and _has_tests(name)


@views.post("/design/answer")
def answer_alone() -> ResponseReturnValue:
    asked, answer = _asked_and_answered()
    return web.render("answer.html", asked.units, **_shown(asked, answer))


@views.post("/design/note")
def note() -> ResponseReturnValue:
    asked, answer = _asked_and_answered()
    if not answer.notes:
        abort(422, "There is no check to print yet. Complete the design first.")
    with SOLVING:
        page = note_page(answer.notes, _origin(asked, answer), asked.units).decode()
    return page.replace("<body>", f"<body>{web.render('print.html')}", 1)


def _save(asked: Asked, answer: Answer) -> str:
    """Gives the file's path from data/raw."""
    if not answer.notes:
        raise InputError(Problem("", "the design is not complete", "Fill in what it still needs."))
    uploads.check_name(asked.name, "joint")
    project = web.project()
    home = asked.evidence or asked.opened.partition("/")[0] or _home_of_designs()
    folder = web.campaign_folder(home) if home in project.campaigns() else project.folder(RAW, home)
    is_the_opened = bool(asked.opened) and asked.name == asked.form.base.path.stem
    path = asked.form.base.path if is_the_opened else folder / "joints" / f"{asked.name}.yaml"
    if not web.is_inside(path):
        raise InputError(Problem("", "its folder lies outside the project", "Save it by hand."))
    with web.state().writing:
        taken = {other.stem.casefold() for other in path.parent.glob("*")}
        if not is_the_opened and asked.name.casefold() in taken:
            message = f"{home} has a joint '{asked.name}' already"
            raise InputError(Problem("", message, "Choose another name, or open that one."))
        seen = request.form.get("seen", "") if is_the_opened else YamlFile(path).checksum
        YamlFile(path, answer.file.data).save(seen)
    return path.relative_to(project.folder(RAW)).as_posix()


def _home_of_designs() -> str:
    """A campaign without tests, so that the pipeline too goes by the data sheet."""
    names = (_DESIGNS if number == 1 else f"{_DESIGNS}-{number}" for number in count(1))
    raw = web.project().folder(RAW)
    return next(
        name
        for name in names
        if not (raw / name).exists() or ((raw / name).is_dir() and not _has_tests(name))
    )
