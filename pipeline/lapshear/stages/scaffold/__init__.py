"""`lapshear init`: the files of a new project. None of them holds a path of one machine."""

from pathlib import Path
from typing import Literal

from lapshear.errors import InputError, Problem
from lapshear.stages import params
from lapshear.stages.scaffold import dvc_config, upgrade

_HERE = Path(__file__).parent
_COPIES = {
    "README.md": "README.md",
    "dvc.yaml": "dvc-yaml",
    ".dvc/config": "dvc-config",
    ".dvc/.gitignore": "dvc-gitignore",
    ".dvc/plots/series.json": "series.json",
    ".dvcignore": "dvcignore",
    ".gitignore": "gitignore",
    ".gitattributes": "gitattributes",
    "data/raw/template/campaign.yaml": "campaign.yaml",
    "data/raw/template/specimens.csv": "specimens.csv",
}


def has_stage(root: Path, stage: str) -> bool:
    """Whether the project's dvc.yaml has this stage."""
    pipeline = root / "dvc.yaml"
    return pipeline.is_file() and f"lapshear stage {stage}".encode() in pipeline.read_bytes()


def init(root: Path) -> Literal["made", "moved", "kept"]:
    """Makes a project, or moves one of lapshear 0.1 to today's form."""
    done: Literal["made", "moved", "kept"] = "kept"
    if upgrade.is_due(root):
        upgrade.move(root, (_HERE / "dvc-yaml").read_text(encoding="utf-8"))
        done = "moved"
    elif not has_stage(root, "ingest"):
        _create(root)
        done = "made"
    adapt_to_this_machine(root)
    return done


def adapt_to_this_machine(root: Path) -> None:
    """Brings DVC's settings for this machine, which git does not share, up to date."""
    if (root / ".dvc").is_dir():
        with dvc_config.edited(root / ".dvc" / "config.local") as local:
            dvc_config.note_git(local, root)
            upgrade.link_remote(local, root)


def _create(root: Path) -> None:
    files = {name: (_HERE / source).read_bytes() for name, source in _COPIES.items()}
    files["params.yaml"] = params.default_text().encode()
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
