# @package _global_
# The paper's tuning of VIIA: 100 combinations x 50 instances x 5 replicates.
name: tune
algorithms: [viia]
algorithm:
  viia:
    sweep:
      d_max: [2, 3, 4, 5, 6]
      b_max: [2, 3, 4, 5]
      temperature: [0.4, 0.5, 0.6, 0.7, 0.8]
subset: {nth: 2}
t: [10]
replicates: 5
