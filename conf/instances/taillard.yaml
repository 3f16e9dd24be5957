# @package _global_
# Taillard's 120 instances, rebuilt from their seeds.
instances: taillard
