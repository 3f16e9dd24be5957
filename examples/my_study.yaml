# nifsp run examples/my_study.yaml            (add scale=fast or scale=paper for the whole design)
extends: compare
scale: quick
algorithms: [ig_rs, viia, mine]
algorithm:
  mine:
    function: my_algorithm.py:my_algorithm
    parameters: {removed: 4}
