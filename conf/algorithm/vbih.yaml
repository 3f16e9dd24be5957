# @package algorithm.vbih
parameters: {b_min: 2, b_max: 2, temperature: 0.5}
