from pathlib import Path
import pandas as pd
from lapshear.inputs import Campaign, Description
from lapshear.intake import limits
from lapshear.intake.documents.settings import Settings, find_settings, parse_settings
from lapshear.intake.files import Folder
from lapshear.intake.specimens import described, finish, force_from_strength, with_defaults
from lapshear.intake.tables.reader import read_table


def read_campaign(path: Path) -> Campaign:
    """Read a campaign folder or a bare table."""
    root, name = (path, path.resolve().name) if path.is_dir() else (path.parent, path.stem)
    folder = Folder(root)
    settings = Settings(description=Description(title=name))
    if found := find_settings(root):
        settings = parse_settings(folder.read(found, limits.YAML_BYTES), found.name, name)
    source = next(root.glob("specimens.*")) if path.is_dir() else path
    table, problems = read_table(folder.read(source, limits.TABLE_BYTES), source.name, settings)
    table = with_defaults(table.assign(file=source.name), settings)
    problems += force_from_strength(table, source.name)
    return Campaign(
        name=name,
        description=described(table, settings),
        specimens=finish(table, settings),
        curves=pd.DataFrame({"row": [], "displacement_mm": [], "force_N": []}),
        problems=tuple(problems),
        checksums=folder.checksums,
    )
