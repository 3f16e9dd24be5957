"""Reads a table that nifsp wrote, without guessing what its columns mean."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from os import PathLike
from zlib import error as damaged

import numpy as np
import pandas as pd

from analysis.inputs.columns import TRUTH, Columns
from analysis.inputs.options import Options
from analysis.inputs.run_table import TEXTS
from analysis.model.phrases import listed
from analysis.model.statuses import FURTHER_COLUMNS, PROBLEM
from nifsp.errors import InputError
from nifsp.formats import from_text


def read_exactly(
    path: str | PathLike, swept: Sequence[str], numbers: Sequence[str], required: Sequence[str]
) -> pd.DataFrame:
    texts, numeric = {*TEXTS, PROBLEM, *FURTHER_COLUMNS} - {*swept}, {*numbers} - {*swept}
    with suppress(OSError, EOFError, ValueError, damaged):
        if {*required, *swept} <= {*(table := _as_written(path, texts, numeric))}:
            return table
    # This reader is far slower, but takes a file that a spreadsheet has saved, and names the line at fault.
    columns = Columns(path, (), texts, Options())
    if missing := [repr(name) for name in (*required, *swept) if name not in columns]:
        raise InputError(f"{columns.table.name} has no column {listed(missing, 'or')}.")
    return columns.frame(numeric, signed=True).reset_index(drop=True)


def _as_written(path: str | PathLike, texts: Collection[str], numbers: Collection[str]) -> pd.DataFrame:
    types = dict.fromkeys(texts, object) | dict.fromkeys(numbers, float)
    table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values="", low_memory=False)
    if not isinstance(table.index, pd.RangeIndex):
        raise ValueError("The rows have more cells than the header.")
    for name, column in table.items():
        if name in texts:
            table[name] = column.map({text: from_text(text) for text in column.dropna().unique()})
            table[name] = table[name].astype(object).fillna("").astype(str)
        elif column.dtype == float:
            if ((column % 1 == 0) & (np.abs(column) < 2**63)).all():
                table[name] = column.astype("int64")
        elif not pd.api.types.is_numeric_dtype(column):
            words = {word: from_text(str(word)) for word in column.dropna().unique()}
            table[name] = column.map({word: TRUTH.get(text.lower(), text) for word, text in words.items()})
    return table.rename(columns=from_text)
