# @package algorithm.ig_iis
# VIIA from another start, so it follows VIIA when a study takes tuned parameters.
parameters: {d_max: 3, b_max: 2, temperature: 0.7}
tuned_as: viia
