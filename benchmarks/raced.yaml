# `python -m benchmarks.raced` writes the instances and runs this for each kind of problem.
name: raced
tuner: race
seconds: 0.15
race: {runs: 500, held_out: 0.5}
replicates: 2
algorithms: [auto_with]
algorithm:
  auto_with:
    function: ablated.py:auto_with
    space:
      temperature: {low: 0.1, high: 10, log: true}
      cooling: {low: 0.1, high: 1}
      reheat: {low: 1, high: 30.0, log: true}
      string_share: {low: 0, high: 1.0}
      vbih_share: {low: 0, high: 1.0}
      ig_rs_share: {low: 0, high: 1.0}
      d: {low: 2, high: 14}
      b_max: {low: 2, high: 14}
      string_as_block: [false, true]
      turn: {low: 0.2, high: 10, log: true}
