# @package _global_
# Every run, with 1/500 of its budget.
scale: fast
budget_factor: 0.002
