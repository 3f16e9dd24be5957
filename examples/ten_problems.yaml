# nifsp run ten_problems.yaml tuned=results/ten_problems_race
# The second half of `make ten-problems`: does VIIA win anywhere? This rule was fixed before any run:
#
# - Two algorithms differ on a problem if Wilcoxon's test over its instances gives p < 0.05 after Holm's
#   correction for all 28 pairs.
# - VIIA wins a problem if it is ahead of each of the other six in that way. It loses one if any of the six is
#   ahead of it in that way. Otherwise it is level with the best.
# - auto is not raced, and does not count for that verdict.
# - A search for a best position takes far longer on the last four problems, so their instances have 50 jobs.
name: ten_problems
out: results/ten_problems
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, auto]
seconds: [0.3]
replicates: 3
stop_at_optimum: true
instances: taillard
subset: {sizes: [50x20, 100x20, 200x20]}
problems:
  - {name: no-idle, shop: no-idle}
  - {name: mixed, no_idle: random_50}
  - {name: regular, shop: regular}
  - {name: blocking, shop: blocking}
  - {name: no-wait, shop: no-wait}
  - {name: setups, instances: sdst50}
  - {name: no-idle-flowtime, shop: no-idle, objective: flowtime, subset: &small {sizes: [50x10, 50x20]}}
  - {name: regular-flowtime, shop: regular, objective: flowtime, subset: *small}
  - {name: tardiness, instances: vallada, subset: {sizes: [50x10, 50x30, 50x50], names: ["*_1"]}}
  - {name: time-lags, shop: "my_rules.py:cooling", data: {lag: {low: 0, high: 50}}, subset: *small}
