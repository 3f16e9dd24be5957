"""The no-idle makespan: three branch and bounds, which `proof` lets take turns."""
