"""Forwards to `nifsp.problem.schedule`."""

from nifsp.problem.schedule import checked_sequence, evaluate, makespan, timetable  # noqa: F401
