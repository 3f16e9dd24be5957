"""Beam searches: one for the no-idle makespan, and one made from the `step` of any shop."""
