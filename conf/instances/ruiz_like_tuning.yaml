# @package _global_
# 250 more instances of the sizes and the distribution of Ruiz's set, to tune on.
instances: ruiz_like_tuning
