"""CSV files in which a name is never a spreadsheet formula."""

import gzip
from pathlib import Path

import pandas as pd

from nifsp.formats import as_text, replacing


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Writes the table, compressed if the name ends in .gz. The same table always gives the same bytes."""
    content = gzip.compress(_csv_text(table).encode(), mtime=0) if path.suffix == ".gz" else csv_bytes(table)
    with replacing(path) as draft:
        draft.write_bytes(content)


def csv_bytes(table: pd.DataFrame) -> bytes:
    text = _csv_text(table)
    # Excel takes a CSV file for UTF-8 only if it begins with a byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def _csv_text(table: pd.DataFrame) -> str:
    safe = table.rename(columns=as_text)
    for name in safe:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            cells = [as_text(cell) if isinstance(cell, str) else cell for cell in safe[name]]
            safe[name] = pd.Series(cells, safe.index, dtype=object)
    return safe.to_csv(index=False, float_format="%.15g", lineterminator="\n")
