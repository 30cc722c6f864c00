"""`lapshear init`: the files of a new project, and its link to the installed code.

A project's stages depend on `remote://lapshear`, which .dvc/config.local points at the installed
package. So an upgrade makes them run again, and no committed file holds a path of one machine. In
a fresh clone the remote falls back to a placeholder, until the first stage renews the link.
"""

import compileall
from dataclasses import fields
from pathlib import Path

import yaml

from lapshear.errors import InputError, Problem
from lapshear.settings import Settings
from lapshear.stages import params
from lapshear.stages.graph import STAGES, folder_of
from lapshear.stages.project import PACKAGE

INSTALLED = "remote://lapshear"
_SECTION = 'remote "lapshear"'
_HERE = Path(__file__).parent
_COPIES = {
    "README.md": "README.md",
    ".dvc/config": "dvc-config",
    ".dvc/.gitignore": "dvc-gitignore",
    ".dvc/unlinked/README.md": "unlinked.md",
    ".dvc/plots/series.json": "series.json",
    ".dvcignore": "dvcignore",
    ".gitignore": "gitignore",
    ".gitattributes": "gitattributes",
    "data/raw/template/campaign.yaml": "campaign.yaml",
    "data/raw/template/specimens.csv": "specimens.csv",
}


def dvc_yaml(source: str | None = None) -> str:
    """The pipeline of a project that uses the installed package, or holds it under `source`."""
    stages = {}
    for name, reads in STAGES.items():
        code = [source or INSTALLED]
        has_parameters = name in [section.name for section in fields(Settings)]
        stages[name] = {
            "cmd": f"lapshear stage {name}",
            "deps": [*map(folder_of, reads), *code],
            **({"params": [name]} if has_parameters else {}),
            "outs": [{folder_of(name): {"persist": True}}],
        }
    template = f"{source}/stages/scaffold/series.json" if source else ".dvc/plots/series.json"
    plots = [
        {title: {"template": template, "x": x, "y": {"reports/plots.csv": y}, "title": title}}
        for title, x, y in (
            ("Load per width against overlap", "overlap_mm", "load_N_per_mm"),
            ("Recommended prediction against test", "mean_force_N", "predicted_N"),
        )
    ]
    document = {"stages": stages, "metrics": ["reports/metrics.json"], "plots": plots}
    return (
        "# Outputs persist: bad input leaves the last good reports in place, and a stage works\n"
        "# only on the campaigns that changed.\n" + yaml.safe_dump(document, sort_keys=False)
    )


def create(root: Path) -> bool:
    """Writes a new project, or only renews the link of an existing one. True if it was new."""
    if uses_installed_code(root):
        link(root)
        return False
    files = {name: (_HERE / source).read_bytes() for name, source in _COPIES.items()}
    files |= {"dvc.yaml": dvc_yaml().encode(), "params.yaml": params.default_text().encode()}
    needed = ("dvc.yaml", "params.yaml", ".dvc/config")
    if taken := [name for name in needed if (root / name).exists()]:
        message, remedy = "this file is in the way of a new project", "Choose another folder."
        raise InputError(Problem(str(root / name), message, remedy) for name in taken)
    for name, data in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.write_bytes(data)
        elif name in (".gitignore", ".gitattributes", ".dvcignore"):
            path.write_bytes(path.read_bytes() + b"\n" + data)
    link(root)
    return True


def uses_installed_code(root: Path) -> bool:
    pipeline = root / "dvc.yaml"
    return pipeline.is_file() and INSTALLED.encode() in pipeline.read_bytes()


def link(root: Path) -> None:
    """Points the project at this installation, and tells DVC whether git is in use."""
    from configobj import ConfigObj  # DVC's own reader of this file

    path = root / ".dvc" / "config.local"
    config = ConfigObj(str(path), encoding="utf-8")
    before = config.dict()
    config.setdefault(_SECTION, {})["url"] = PACKAGE.as_posix()
    if any((folder / ".git").exists() for folder in (root.absolute(), *root.absolute().parents)):
        config.get("core", {}).pop("no_scm", None)
    else:
        config.setdefault("core", {})["no_scm"] = "true"
    if config.dict() != before:
        # Bytecode that appeared later would look like an upgrade.
        compileall.compile_dir(PACKAGE, quiet=2)
        config.write()
