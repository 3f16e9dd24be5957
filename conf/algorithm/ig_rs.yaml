# @package algorithm.ig_rs
parameters: {d: 4, temperature: 0.4}
