"""params.yaml: reading it, and writing its defaults."""

import re
from contextlib import suppress
from dataclasses import Field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from lapshear.errors import InputError, Problem
from lapshear.intake.documents.tree import Node, load_tree
from lapshear.settings import Settings

_SECTIONS: dict[str, Any] = {section.name: section.type for section in fields(Settings)}
_PARAMETERS = {one.name for kind in _SECTIONS.values() for one in fields(kind)}
# How like a section's name a word must be to count as a slip: "reprot" does, "plot" does not.
_SLIP = 0.8
_TRUTH_VALUES = {"true": True, "yes": True, "false": False, "no": False}


def default_text() -> str:
    lines = ["# Parameters of the stages. `dvc repro` runs again only what a change affects."]
    for name, kind in _SECTIONS.items():
        lines.append(f"{name}:")
        for one in fields(kind):
            lines.append(f"  {one.name}: {str(one.default).lower()}  # {one.metadata['meaning']}")
    return "\n".join(lines) + "\n"


def read_settings(path: Path) -> Settings:
    """A key that the file leaves out keeps its default. Keys of the user's own stages are left."""
    root, problems = load_tree(path.read_bytes(), str(path))
    if isinstance(root.value, dict):
        ours = {name: node for name, node in root.value.items() if _is_ours(name, node, path)}
        root = Node(ours, root.line)
    sections = {}
    for section, keys in _entries(root, Settings, path, problems):
        values = {
            parameter.name: _value(parameter, node, path, problems)
            for parameter, node in _entries(keys, section.type, path, problems)
        }
        sections[section.name] = section.type(**values)
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise InputError(errors)
    return Settings(**sections)


def _is_ours(name: str, node: Node, path: Path) -> bool:
    """A section of lapshear's, or a misspelt or misplaced one, which must not pass unnoticed."""
    if name in _SECTIONS:
        return True
    if _is_named_in(path.with_name("dvc.yaml"), name):
        return False
    keys = set(node.value) if isinstance(node.value, dict) else {name}
    resembles_a_section = bool(get_close_matches(name.lower(), _SECTIONS, 1, _SLIP))
    return keys <= _PARAMETERS or (resembles_a_section and bool(keys & _PARAMETERS))


def _is_named_in(pipeline: Path, name: str) -> bool:
    """As `- name`, `[name]` or `${name}`: then a stage of the user's reads it."""
    mention = rf"(- |\$\{{|[\[,] ?)['\"]?{re.escape(name)}\b".encode()
    return pipeline.is_file() and re.search(mention, pipeline.read_bytes()) is not None


def _entries(node: Node, kind: Any, path: Path, problems: list[Problem]) -> list[tuple[Any, Node]]:
    """The fields of the dataclass `kind` that a mapping sets, each with its value's node."""
    known = {one.name: one for one in fields(kind)}
    if not isinstance(node.value, dict):
        if node.value:
            remedy = f"Give keys such as {next(iter(known))}."
            problems.append(Problem(str(path), "a mapping is expected", remedy, node.line))
        return []
    for name, value in node.value.items():
        if name not in known:
            remedy = f"Did you mean {' or '.join(get_close_matches(name, known, 1) or known)}?"
            problems.append(Problem(str(path), "unknown key", remedy, value.line, name))
    return [(known[name], value) for name, value in node.value.items() if name in known]


def _value(parameter: Field, node: Node, path: Path, problems: list[Problem]) -> Any:
    text = node.value if isinstance(node.value, str) else "a list or mapping"
    if parameter.type is bool:
        if text.lower() in _TRUTH_VALUES:
            return _TRUTH_VALUES[text.lower()]
        remedy = "Give true or false."
    else:
        low, high = parameter.metadata["range"]
        with suppress(ValueError):
            value = int(text) if parameter.type is int else float(text)
            if low <= value <= high:
                return value
        number = "a whole number" if parameter.type is int else "a number"
        remedy = f"Give {number} from {low:g} to {high:g}."
    problems.append(Problem(str(path), f"{parameter.name} cannot be used", remedy, node.line, text))
    return parameter.default
