# @package _global_
# About one CPU-hour of the comparison at the paper's own budget. Ten machines are left out, since
# nearly every run solves those at once; the rest is mostly small, where a run is cheap and the search hard.
defaults:
  - compare
  - _self_
name: full_budget
subset:
  sizes: [50x20, 50x30, 50x40, 50x50, 100x20, 100x30, 100x40, 100x50, 200x50, 500x30]
  first: 1
t: [20]
replicates: 1
