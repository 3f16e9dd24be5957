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
shop: null
no_idle: null
objective: null
due_factor: null
scale: equivalent
t: [10.0]
budget_factor: 1.0
speed: 1.0
seconds: null
work: null
effort: null
to_completion: false
stop_at_optimum: true
replicates: 5
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
