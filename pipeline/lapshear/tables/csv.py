"""Tables as CSV files that say where their data came from."""

import pandas as pd

from lapshear.tables.digits import rounded_table
from lapshear.wording import worded


def marked(tables: dict[str, pd.DataFrame], provenance: str) -> dict[str, pd.DataFrame]:
    """The tables that have rows, each saying where its data came from."""
    return {name: worded(t).assign(provenance=provenance) for name, t in tables.items() if len(t)}


def as_csv(table: pd.DataFrame) -> bytes:
    """UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def defuse(value: object) -> object:
        risky = isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r\n"))
        return f"'{value}" if risky else value

    safe = rounded_table(table)
    for column in table.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(defuse)
    text = safe.rename(columns=defuse).to_csv(
        index=False, float_format="%.12g", lineterminator="\n"
    )
    return text.encode(errors="replace")


def csv_files(tables: dict[str, pd.DataFrame]) -> dict[str, bytes]:
    return {f"{name}.csv": as_csv(table) for name, table in tables.items()}
