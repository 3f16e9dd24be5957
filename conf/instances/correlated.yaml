# @package _global_
# Times that are correlated by job, by machine or by both.
instances: correlated
