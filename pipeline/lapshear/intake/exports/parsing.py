"""Hand a block to the CSV parser of pandas, in pieces that share the processor's cores."""

import io
import os
from concurrent.futures import ThreadPoolExecutor

import pandas as pd

from lapshear.intake.cells.sheets import SPACES
from lapshear.intake.cells.text import chunks
from lapshear.intake.exports.blocks import Block

_PIECE_BYTES = 1 << 22
_MOST_THREADS = 4


def read_cells(
    block: Block, indices: list[int], texts: list[str], mark: str | None
) -> pd.DataFrame:
    """One row a line, with columns named by index and `texts` left as text; empty on failure."""
    header = block.delimiter.join(map(str, range(len(block.channels)))).encode() + b"\n"

    def read(span: tuple[int, int]) -> pd.DataFrame:
        piece = header + block.data[span[0] : span[1]]
        return pd.read_csv(
            io.BytesIO(piece),
            sep=r"\s+" if block.delimiter == SPACES else block.delimiter,
            usecols=indices,
            index_col=False,
            dtype=dict.fromkeys(texts, object) or None,
            decimal=mark or ".",
            skipinitialspace=b" " in piece,
            skip_blank_lines=False,
            low_memory=False,
        )

    spans = list(chunks(block.data, _PIECE_BYTES))
    try:
        if len(spans) == 1:
            return read(spans[0])
        with ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1)) as pool:
            return pd.concat(list(pool.map(read, spans)), ignore_index=True)
    except (ValueError, OverflowError):
        return pd.DataFrame()
