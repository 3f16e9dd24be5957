# @package _global_
# The paper's tuning of VIIA as a race, with a tenth of the runs. It races on the instances of `tune`,
# the second of each size, and tests its winner on the first of each size.
name: race
tuner: race
algorithms: [viia]
algorithm:
  viia:
    space:
      d_max: {low: 2, high: 6}
      b_max: {low: 2, high: 5}
      temperature: [0.4, 0.5, 0.6, 0.7, 0.8]
race: {runs: 2500, held_out: 0.5}
subset: {first: 2}
t: [10]
replicates: 5
