"""Typed values: lists and mappings within each other as JSON holds them, NumPy files and DataFrames."""

import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.rows import MAX_CELLS, MAX_ROWS, Row, Table, cell_text, tidy_rows
from nifsp.wording import brief

NPY_MAGIC = b"\x93NUMPY"


@dataclass
class Tree:
    """`name` is what messages call it. `job_rows` is the way round that its source implies, if any."""

    name: str
    value: Any
    job_rows: bool | None = None
    notes: list[str] = field(default_factory=list)


def is_list(value: object) -> bool:
    return (isinstance(value, Sequence) and not isinstance(value, str | bytes)) or (
        isinstance(value, np.ndarray) and value.ndim > 0
    )


def is_group(value: object) -> bool:
    return is_list(value) or isinstance(value, Mapping)


def is_nested(value: Any) -> bool:
    """Whether `value` holds lists or mappings, and nothing else."""
    items = list(value.values()) if isinstance(value, Mapping) else value
    return is_list(items) and len(items) > 0 and all(map(is_group, items))


def is_matrix(value: Any) -> bool:
    return is_list(value) and len(value) > 0 and all(is_list(row) and not is_nested(row) for row in value)


def flattened(value: Any) -> list[Any]:
    return [cell for row in value for cell in row] if is_matrix(value) else list(value)


def headed_rows(source: str, header: list[str], rows: Iterable[Iterable[Any]], named: bool) -> list[Row]:
    """Typed values under a header that is known to be one. `named`: the first column names the rows."""
    if named and not labels.heads_names(header[0]):
        header = ["name", *header[1:]]
    # A missing value is spelled out, so that a row of them is refused and not skipped as blank.
    texts = ([cell_text(cell) or "nan" for cell in row] for row in rows)
    if not (body := tidy_rows(source, enumerate(texts, 1))):
        raise InputError(f"{source} is empty.")
    return [Row(0, header), *body]


def check_count(text: str, source: str) -> None:
    if text.count(",") > MAX_CELLS // 2 or text.count("[") + text.count("{") > MAX_ROWS:
        raise InputError(f"{source} is past the limit of {MAX_CELLS // 2:,} values in {MAX_ROWS:,} lists.")


def parse_json(text: str, source: str) -> Any:
    """One JSON value, or a list of them where each line holds one."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if key in record:
                raise InputError(f"{source}: the key {brief(key)} comes twice in one object.")
            record[key] = value
        return record

    check_count(text, source)
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    values, end = [], 0
    try:
        while start := re.compile(r"\S").search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        where = f"{source}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: not valid JSON: {error.msg}.") from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError(f"{source} is nested too deeply, or has a number with too many digits.") from error
    if not values:
        raise InputError(f"{source} is empty.")
    return values[0] if len(values) == 1 else values


def parse_npy(data: bytes, source: str) -> NDArray[Any]:
    stream, npy = io.BytesIO(data), np.lib.format
    try:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        )
        shape, fortran, dtype = read_header(stream)
        # A view of the bytes that are there: `np.load` would first allocate what the header claims.
        return np.frombuffer(data, dtype, offset=stream.tell()).reshape(shape, order="F" if fortran else "C")
    except Exception as error:  # the header is parsed as a Python literal, which fails in many ways
        raise InputError(f"{source} is not a NumPy file of plain numbers ({error}).") from error


def cells_of_frame(frame: Any, decimal: str | None) -> Table | NDArray[Any]:
    """The table that a DataFrame prints, or its array if it has nothing but numbers."""
    has_header = list(frame.columns) != list(range(frame.shape[1]))
    has_index = list(frame.index) != list(range(len(frame))) or any(frame.index.names)
    if not has_header and not has_index and all(dtype.kind in "iuf" for dtype in frame.dtypes):
        return np.asarray(frame.to_numpy())
    header = [_joined(label) if has_header else "" for label in frame.columns]
    # A float32 0.1 prints as 0.1 but widens to 0.10000000149.
    cells = [column.astype(str) if column.dtype == np.float32 else column for _, column in frame.items()]
    if has_index:
        header.insert(0, " ".join(str(level) for level in frame.index.names if level is not None))
        cells.insert(0, list(map(_joined, frame.index)))
    rows = headed_rows("DataFrame", header, zip(*cells, strict=True), named=has_index)
    return Table("DataFrame", rows, decimal=decimal, has_header=True)


def _joined(label: object) -> str:
    return " ".join(map(cell_text, label)) if isinstance(label, tuple) else cell_text(label)
