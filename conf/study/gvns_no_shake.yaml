# @package _global_
# GVNS as the change-over alone, at its published values. `nifsp report DIR --against COMPARISON` puts these
# runs in the place of that comparison's GVNS, and judges the paper's claims again by the same rule.
name: gvns_no_shake
algorithms: [gvns]
algorithm:
  gvns: {parameters: {shake: false}}
t: [20, 40, 60]
replicates: 3
stop_at_optimum: true
