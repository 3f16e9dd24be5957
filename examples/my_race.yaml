# nifsp run my_race.yaml
# nifsp run my_study.yaml tuned=results/my_race-quick
tuner: race
scale: quick
instances: taillard # not those of my_study.yaml, which would favour the winner
race: {runs: 200}
algorithms: [mine]
algorithm:
  mine:
    function: my_algorithm.py:my_algorithm
    parameters: {removed: 4, temperature: 0.5}
    space:
      removed: {low: 1, high: 12}
      temperature: {low: 0.05, high: 20, log: true}
