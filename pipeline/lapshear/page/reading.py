"""How a campaign was read: its sheet, its curves, its series and its files."""

from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from lapshear.campaign import GROUP
from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.folder import ends_as
from lapshear.intake.entries import LOADS, Entry
from lapshear.page import grid, sketches, uploads, web
from lapshear.page.campaigns import LIMITS
from lapshear.page.choices import OpenFile, ReasonNeededError
from lapshear.page.forms import sentence
from lapshear.page.inspection import Inspection, inspected
from lapshear.page.menus import LOAD_UNITS, UnitNeededError
from lapshear.page.pointing import LAYOUTS, lacks_unit
from lapshear.page.yaml_file import ChangedMeanwhileError, YamlFile
from lapshear.report.grouping import grouping_table
from lapshear.wording import Units

views = Blueprint("reading", __name__)
_CURVES_SHOWN = 48
_DONE_BY_POINTING = ("`read", "--explain", "`columns", "`units", "`skip", "`sheet", "`table")
_PLACE = ("file", "sheet", "top", "left", "curves")


@views.get("/campaigns/<name>/")
def show(name: str) -> ResponseReturnValue:
    return _page(name, {})


@views.post("/campaigns/<name>/")
def choose(name: str) -> ResponseReturnValue:
    found = inspected(name)
    path = found.files().get(request.form.get("file", "")) or abort(404)
    action = request.form.get("action", "")
    try:
        OpenFile(found, path, request.form.get("sheet", "")).choose(request.form)
    except InputError as error:
        text = " ".join(map(sentence, error.problems[:3]))
        if isinstance(error, ChangedMeanwhileError):
            return _page(name, {"": str(error)}), 409
        return _page(name, {_field_for(error, action): text}), 422
    return redirect(url_for(".show", name=name, **_place(), saved=1), 303)


def _field_for(error: InputError, action: str) -> str:
    if action.endswith("-curve"):
        return f"curve:{request.form.get('file')}:{request.form.get('curve')}"
    if action in ("accept", "column"):
        return action
    if action not in ("read", "exclude", "skip", "count"):
        return ""
    if isinstance(error, ReasonNeededError):
        return "reason"
    return "unit" if isinstance(error, UnitNeededError) else "cells"


@views.post("/campaigns/<name>/files")
def add_files(name: str) -> ResponseReturnValue:
    folder = web.campaign_folder(name)
    try:
        files, left_out = uploads.sorted_out(request.files.getlist("files"), is_new=False)
        with web.state().writing:
            uploads.store(files, folder, web.state().root)
    except InputError as error:
        return _page(name, {"files": sentence(error.problems[0])}), 422
    return redirect(url_for(".show", name=name, left_out=left_out[:10]), 303)


def _place() -> dict[str, Any]:
    """Where in the campaign the user is looking."""
    return {key: request.args[key] for key in _PLACE if request.args.get(key)}


def _page(name: str, errors: dict[str, str]) -> str:
    found = inspected(name)
    description = found.folder.settings.description
    units = Units(description.report.units, found.campaign.labels if found.campaign else {})
    curves = found.curves()
    first = max(request.args.get("curves", 0, type=int), 0)
    has_rows = found.campaign is not None and len(found.campaign.specimens) > 0
    return web.render(
        "reading.html",
        units,
        name=name,
        found=found,
        advice=_advice,
        lacks_sizes=any("`defaults: {" in one.remedy for one in found.of_severity("error")),
        series=grouping_table(found.campaign) if found.campaign and has_rows else None,
        curves=[sketches.sketch(one, found, units) for one in curves[first:][:_CURVES_SHOWN]],
        curve_pages=(first, _CURVES_SHOWN, len(curves)),
        box=(sketches.WIDTH, sketches.HEIGHT),
        files=[source for source in found.sources if not source.part],
        seen=YamlFile.of_campaign(found.folder.root).checksum,
        place=_place(),
        typed=request.form,
        errors=errors,
        saved="saved" in request.args,
        left_out=request.args.getlist("left_out"),
        limits=LIMITS,
        **_sheet(found),
    )


def _advice(problem: Problem) -> str:
    """Where the page can do what a remedy says, it says that instead."""
    if "`defaults: {" in problem.remedy:
        return "Give the sizes, or say which column of a sheet has them."
    if any(words in problem.remedy for words in _DONE_BY_POINTING):
        return "Say how to read it in the sheet below."
    return problem.remedy


def _sheet(found: Inspection) -> dict[str, Any]:
    files = found.files()
    name = request.args.get("file") or _likeliest_file(found)
    if not name:
        return {"open": None}
    file = OpenFile(found, files.get(name) or abort(404), request.args.get("sheet", ""))
    try:
        entries = file.entries
        top, left = (request.args.get(key, 1, type=int) for key in ("top", "left"))
        window = grid.grid_of(file.sheet, name, entries, found, top, left)
    except InputError as error:
        return {"open": file, "grid": None, "unreadable": sentence(error.problems[0])}
    return {
        "open": file,
        "grid": window,
        "steps": (grid.ROWS, grid.COLUMNS),
        "blocks": [_block(entry) for entry in entries],
        "needs_unit": any(lacks_unit(one) for entry in entries for one in entry.columns.values()),
        "layouts": LAYOUTS,
        "load_units": LOAD_UNITS,
    }


def _likeliest_file(found: Inspection) -> str:
    """The specimen table; else a file that has an error; else a table that nothing has read."""
    files = found.files()
    tables = [entry.file for entry in found.proposed]
    tables += [problem.file for problem in found.of_severity("error")]
    if not found.curves():
        tables += [name for name, path in files.items() if ends_as(path, "tables", "exports")]
    return next((n for n in tables if n in files and not ends_as(files[n], "settings")), "")


def _block(entry: Entry) -> dict[str, str]:
    loads = ", ".join(map(entry.column_name, entry.named(*LOADS)))
    others = {key: value for key, value in entry.set.items() if key != GROUP}
    return {
        "cells": str(entry.cells),
        "loads": loads,
        "group": str(entry.set.get(GROUP, "")),
        "others": ", ".join(entry.setting_in_words(key) for key in others),
    }
