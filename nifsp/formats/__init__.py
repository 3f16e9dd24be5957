"""Reading and writing instances and tables."""

from nifsp.formats.cells.numerals import is_number, unit_in_label
from nifsp.formats.cells.opening import read_table
from nifsp.formats.cells.rows import Row, Table, as_text, from_text
from nifsp.formats.outcome import Reading
from nifsp.formats.read_options import Options, without_advice
from nifsp.formats.writing.instance_files import (
    LAYOUTS,
    instance_record,
    instance_text,
    job_labels,
    machine_labels,
    write_instance,
)
from nifsp.formats.writing.output import (
    check_writable,
    csv_text,
    json_text,
    number_text,
    plain_text,
    replacing,
    write_text,
    write_workbook,
)

__all__ = [
    "LAYOUTS",
    "Options",
    "Reading",
    "Row",
    "Table",
    "as_text",
    "check_writable",
    "csv_text",
    "from_text",
    "instance_record",
    "instance_text",
    "is_number",
    "job_labels",
    "json_text",
    "machine_labels",
    "number_text",
    "plain_text",
    "read_table",
    "replacing",
    "unit_in_label",
    "without_advice",
    "write_instance",
    "write_text",
    "write_workbook",
]
