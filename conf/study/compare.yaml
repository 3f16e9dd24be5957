# @package _global_
# The paper's comparison: 7 algorithms x 250 instances x 3 budgets x 5 replicates.
name: compare
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia]
t: [20, 40, 60]
replicates: 5
