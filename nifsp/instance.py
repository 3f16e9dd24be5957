"""Forwards to `nifsp.problem.instance`."""

from nifsp.problem.instance import MAX_JOBS, MAX_MACHINES, MAX_TIME, Instance, check_size  # noqa: F401
