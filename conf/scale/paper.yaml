# @package _global_
# Every run, with the budgets as published.
scale: paper
budget_factor: 1
