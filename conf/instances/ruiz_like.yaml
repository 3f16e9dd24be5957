# @package _global_
# 250 stand-ins with the sizes and the distribution of Ruiz's set.
instances: ruiz_like
