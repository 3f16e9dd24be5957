"""Sets of instances: the built-in ones, and folders of files."""

from nifsp.sets.catalog import InstanceSet, load_set

__all__ = ["InstanceSet", "load_set"]
