# @package algorithm.viia
parameters: {d_max: 3, b_max: 2, temperature: 0.7}
