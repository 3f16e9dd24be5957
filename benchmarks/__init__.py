"""Measurements of the speed and quality targets. `make bench` runs the quick ones."""
