# @package _global_
# A miniature that keeps every algorithm, t and combination of parameters.
scale: quick
budget_factor: 0.001
replicates: 2
subset: {first: 1, spread: 8}
race: {runs: 300}
