"""The cells of a NumPy file and of a pandas DataFrame."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats.cells.rows import Table, cell_text
from nifsp.formats.cells.trees import headed_rows

NPY_MAGIC = b"\x93NUMPY"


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
    columns = [frame.iloc[:, index] for index in range(frame.shape[1])]
    cells = [
        (column.astype(str) if column.dtype == np.float32 else column)
        .astype(object)
        .where(column.notna(), None)
        .tolist()
        for column in columns
    ]
    if has_index:
        header.insert(0, " ".join(str(level) for level in frame.index.names if level is not None))
        cells.insert(0, list(map(_joined, frame.index)))
    rows = headed_rows("DataFrame", header, zip(*cells, strict=True), named=has_index)
    return Table("DataFrame", rows, decimal=decimal, has_header=True)


def _joined(label: object) -> str:
    return " ".join(map(cell_text, label)) if isinstance(label, tuple) else cell_text(label)
