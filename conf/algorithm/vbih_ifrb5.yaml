# @package algorithm.vbih_ifrb5
parameters: {b_min: 2, b_max: 2, temperature: 0.5}
