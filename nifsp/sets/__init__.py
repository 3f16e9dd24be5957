"""Sets of instances: the built-in ones, and folders of files."""

from pathlib import Path

from nifsp.sets.catalog import InstanceSet, load_set

__all__ = ["BEST_KNOWN", "InstanceSet", "load_set"]

# The best sequence and the highest lower bound known for each instance of `taillard` and `ruiz_like`.
BEST_KNOWN = Path(__file__).with_name("best-known.csv")
