# @package algorithm.ig_all
parameters: {d: 2, temperature: 0.7}
