"""A campaign from a DataFrame, by the rules for a table in a file."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from lapshear.campaign import Campaign
from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.folder import CampaignFolder
from lapshear.intake.campaign.reader import (
    SPECIMEN_TABLE,
    JointFiles,
    assemble,
    guessed_from,
    linked_to_exports,
)
from lapshear.intake.campaign.specimen_table import with_file
from lapshear.intake.documents.campaign_yaml import find_settings, parse_settings
from lapshear.intake.files.cells import Cell, Sheet, as_cell

NAME = "DataFrame"


def read_frame(
    frame: pd.DataFrame, description: Mapping[str, Any] | str | Path | None = None
) -> Campaign:
    """`description` has the keys of campaign.yaml, or is the path of one or of its folder.

    Lines count as in a CSV file: the first row is line 2. A `curve` is looked for from the folder
    of the description, or else from the working directory.
    """
    if isinstance(description, str | Path):
        path = Path(description)
        path = (find_settings(path) or path / "campaign.yaml") if path.is_dir() else path
        folder = CampaignFolder.blank(path.parent, NAME)
        folder.read_settings(path)
    else:
        folder = CampaignFolder(
            Path(), parse_settings(_as_yaml(description or {}), "description", NAME)
        )
    source = folder.root / NAME
    folder.fates[source] = SPECIMEN_TABLE
    table = with_file(guessed_from([_as_sheet(frame)], source, folder), NAME)
    linked = linked_to_exports(table, folder.root, folder)
    return assemble(NAME, folder, linked, JointFiles())


def _as_yaml(description: Mapping[str, Any]) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return dict(value)
        return value.tolist() if hasattr(value, "tolist") else str(value)

    if not isinstance(description, Mapping):
        remedy = "Give a dict with the keys of campaign.yaml, or that file's path."
        raise InputError(Problem("description", f"is a {type(description).__name__}", remedy))
    tree = json.loads(json.dumps(description, default=plain))
    return yaml.safe_dump(tree, allow_unicode=True, sort_keys=False).encode() if tree else b""


def _as_sheet(frame: pd.DataFrame) -> Sheet:
    """An index that has a name, or holds text, is a column like the others."""
    if frame.index.names == [None] and not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.rename_axis("id")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    levels = [frame.columns.get_level_values(at) for at in range(frame.columns.nlevels)]
    # pandas calls a column without a header "Unnamed: 3".
    header = [["" if str(name).startswith("Unnamed: ") else name for name in row] for row in levels]
    rows = [[*map(_cell, row)] for row in (*header, *frame.itertuples(index=False, name=None))]
    return Sheet(rows, range(1, len(rows) + 1))


def _cell(value: Any) -> Cell:
    return "" if pd.api.types.is_scalar(value) and pd.isna(value) else as_cell(value)
