"""The one reader: every instance in a file, whatever its layout."""

import io
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.benchmarks import read_benchmarks
from nifsp.formats.decoding import read_bytes
from nifsp.formats.objects import read_array, read_objects
from nifsp.formats.opening import open_content, table_of
from nifsp.formats.reading import Options, Reading, assumed_way_round
from nifsp.formats.sheet import read_sheet_rows
from nifsp.formats.table import Table, brief

_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]"\d-])')


def read_file(path: Path, options: Options) -> tuple[list[Reading], bool]:
    """The instances, and whether `options.pick` has already chosen among them, as it does with sheets."""
    name = re.sub(r"(?i)(?:\.[a-z]\w{0,4})?(?:\.gz|\.bz2|\.xz)?$", "", path.name, count=1) or path.name
    notes: list[str] = []
    data = read_bytes(path)
    if data.startswith(b"\x93NUMPY"):
        return [_read_npy(data, path.name, name, options)], False
    content = open_content(data, path.name, options.pick, options.encoding, notes)
    del data
    is_workbook = isinstance(content, Table)
    if isinstance(content, str) and (
        path.suffix.lower() in (".json", ".jsonl") or _JSON_START.match(content)
    ):
        readings = read_objects(_parse_json(content, path.name), path.name, name, options)
        return [replace(reading, notes=notes + reading.notes) for reading in readings], False
    table = table_of(content, path.name, options.decimal, notes)
    del content
    return read_benchmarks(table, name, options) or [
        read_sheet_rows(table, table.rows, name, options)
    ], is_workbook


def _read_npy(data: bytes, source: str, name: str, options: Options) -> Reading:
    stream = io.BytesIO(data)
    try:
        version = np.lib.format.read_magic(stream)
        read_header = (
            np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        )
        shape, fortran, dtype = read_header(stream)
        # A view of the bytes that are there: `np.load` would first allocate what the header claims.
        array = np.frombuffer(data, dtype, offset=stream.tell()).reshape(shape, order="F" if fortran else "C")
    except Exception as error:  # the header is parsed as Python, which fails in many ways
        raise InputError(f"{source} is not a NumPy file of plain numbers ({error}).") from error
    reading = read_array(array, name, options)
    return reading if options.transpose else replace(reading, notes=[*reading.notes, assumed_way_round()])


def _parse_json(text: str, source: str) -> Any:
    """One JSON value, or a list of them where each line holds one."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if key in record:
                raise InputError(f"{source}: the key {brief(key)} comes twice in one object.")
            record[key] = value
        return record

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    values, end = [], 0
    try:
        while start := re.compile(r"\S").search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}."
        ) from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError(f"{source} is nested too deeply, or has an endless number.") from error
    return values[0] if len(values) == 1 else values
