"""Parameters' values and ranges, as the tables show them."""

from typing import Any

import pandas as pd

from analysis.model.phrases import ABSENT, plain


def level_text(value: Any) -> str:
    return ABSENT if pd.isna(value) is True else plain(value)


def range_text(entry: Any, condition: str) -> str:
    if isinstance(entry, list):
        text = ", ".join(map(plain, entry))
    else:
        text = f"{plain(entry['low'])} to {plain(entry['high'])}" + (", log" if entry["log"] else "")
    return f"{text}; only if {condition}" if condition else text
