"""Reading and writing instances and tables."""

from nifsp.formats.formulas import as_text, from_text
from nifsp.formats.opening import read_table
from nifsp.formats.table import Row, Table
from nifsp.formats.writing import LAYOUTS, instance_text, write_instance

__all__ = ["LAYOUTS", "Row", "Table", "as_text", "from_text", "instance_text", "read_table", "write_instance"]
