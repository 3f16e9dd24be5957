"""The compiled operators that the algorithms are built from."""
