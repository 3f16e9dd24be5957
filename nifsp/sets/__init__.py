"""The built-in instance sets."""
