"""params.yaml: reading it, and writing its defaults."""

from dataclasses import Field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml

from lapshear.errors import InputError, Problem
from lapshear.settings import Settings


def default_text() -> str:
    lines = ["# Parameters of the stages. `dvc repro` runs again only what a change affects."]
    for section in fields(Settings):
        lines.append(f"{section.name}:")
        for one in fields(section.default):  # type: ignore[arg-type]
            lines.append(f"  {one.name}: {str(one.default).lower()}  # {one.metadata['meaning']}")
    return "\n".join(lines) + "\n"


def read_settings(path: Path) -> Settings:
    """A key that the file leaves out keeps its default."""
    try:
        root = yaml.compose(path.read_bytes(), yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        remedy = "Check the indentation and the colons."
        problem = Problem(str(path), "this is not valid YAML", remedy, mark and mark.line + 1)
        raise InputError(problem) from None
    problems: list[Problem] = []
    sections = {
        section.name: section.type(
            **{
                one.name: _value(one, node, path, problems)
                for one, node in _entries(keys, section.type, path, problems)
            }
        )
        for section, keys in _entries(root, Settings, path, problems)
    }
    if problems:
        raise InputError(problems)
    return Settings(**sections)


def _entries(node: Any, kind: Any, path: Path, problems: list[Problem]) -> list[tuple[Any, Any]]:
    """The fields of the dataclass `kind` that a mapping sets, each with its value's node."""
    known = {one.name: one for one in fields(kind)}
    if not isinstance(node, yaml.MappingNode):
        if node is not None and node.value:
            remedy = f"Give keys such as {next(iter(known))}."
            problems.append(Problem(str(path), "a mapping is expected", remedy, _line(node)))
        return []
    entries = []
    for key, value in node.value:
        if (name := str(key.value)) in known:
            entries.append((known[name], value))
        else:
            near = get_close_matches(name, known, 1) or known
            remedy = f"Did you mean {' or '.join(near)}?"
            problems.append(Problem(str(path), "unknown key", remedy, _line(key), name))
    return entries


def _line(node: yaml.Node) -> int:
    return node.start_mark.line + 1


def _value(one: Field, node: yaml.Node, path: Path, problems: list[Problem]) -> Any:
    text = node.value if isinstance(node, yaml.ScalarNode) else "a list or mapping"
    low, high = one.metadata["range"]
    try:
        if one.type is bool:
            return {"true": True, "yes": True, "false": False, "no": False}[text.lower()]
        if low <= (value := one.type(text)) <= high:  # type: ignore[operator]
            return value
    except (KeyError, ValueError):
        pass
    number = f"{'a whole' if one.type is int else 'a'} number from {low:g} to {high:g}"
    remedy = f"Give {'true or false' if one.type is bool else number}."
    problems.append(Problem(str(path), f"{one.name} cannot be used", remedy, _line(node), text))
    return one.default
