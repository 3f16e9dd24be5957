name: tune
algorithms: [viia]
algorithm:
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, raise_d: always, search: ris}
    sweep:
      d_max: [2, 3, 4, 5, 6]
      b_max: [2, 3, 4, 5]
      temperature: [0.4, 0.5, 0.6, 0.7, 0.8]
tuned: null
instances: ruiz_like
subset: {names: null, sizes: null, nth: 2, first: null, spread: null}
scale: fast
t: [10.0]
budget_factor: 0.002
seconds: null
work: null
to_completion: false
replicates: 5
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
