# nifsp run ten_problems_race.yaml
# The first half of `make ten-problems`: each of the seven gets the same race on each problem.
# This design and that of ten_problems.yaml were fixed before any run.
#
# - Only the temperature and the sizes of the removal are raced, over the ranges of rematch_race.
# - The winner goes on to the comparison whatever its final test says, also if it lies at the end of a range.
# - No instance of a race is in the comparison. Each has a size that the comparison has too.
extends: rematch_race
name: ten_problems_race
out: results/ten_problems_race
seconds: [0.3]
race: {runs: 300, held_out: 0.33}
subset: {first: null, sizes: [50x20, 100x20, 200x20]}
problems:
  - {name: no-idle, shop: no-idle}
  - {name: mixed, no_idle: random_50}
  - {name: regular, shop: regular}
  - {name: blocking, shop: blocking}
  - {name: no-wait, shop: no-wait}
  - {name: setups, shop: regular, setups: 50}
  - {name: no-idle-flowtime, shop: no-idle, objective: flowtime, subset: &small {sizes: [50x10, 50x20]}}
  - {name: regular-flowtime, shop: regular, objective: flowtime, subset: *small}
  - {name: tardiness, instances: vallada, subset: {sizes: [50x10, 50x30, 50x50], names: ["*_5"]}}
  - {name: time-lags, shop: "my_rules.py:cooling", data: {lag: {low: 0, high: 50}}, subset: *small}
