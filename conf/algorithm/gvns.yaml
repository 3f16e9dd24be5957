# @package algorithm.gvns
parameters: {d: 5, b_min: 1, b_max: 5, temperature: 0.5}
